"""A browser's session, kept in a signed cookie."""

import hashlib
from dataclasses import asdict, dataclass, field
from secrets import token_urlsafe

from itsdangerous import BadData, URLSafeTimedSerializer
from starlette.requests import Request
from starlette.responses import Response

SESSION_DAYS = 90
_SESSION_SECONDS = SESSION_DAYS * 24 * 3600


@dataclass
class Session:
    """Whoever has one came by a maintainer's link or an invitation."""

    is_maintainer: bool = False
    volunteer_id: int | None = None
    own_volunteer_ids: list[int] = field(default_factory=list)  # the names that were first given in this browser
    language: str | None = None
    csrf: str = field(default_factory=lambda: token_urlsafe(16))


class SessionCookie:
    def __init__(self, key: str) -> None:
        self._signer = URLSafeTimedSerializer(key, "session", signer_kwargs={"digest_method": hashlib.sha256})
        # Browsers share cookies between ports, so two projects on one machine need two names.
        self._name = f"jazu_{hashlib.sha256(f'name {key}'.encode()).hexdigest()[:8]}"

    def read(self, request: Request) -> Session | None:
        try:
            return Session(**self._signer.loads(request.cookies.get(self._name, ""), _SESSION_SECONDS))
        except (BadData, TypeError):
            return None

    def write(self, response: Response, session: Session, *, secure: bool) -> None:
        value = self._signer.dumps(asdict(session))
        response.set_cookie(self._name, value, _SESSION_SECONDS, secure=secure, httponly=True, samesite="lax")
