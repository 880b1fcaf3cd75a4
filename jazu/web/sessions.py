"""A browser's session, kept in a signed cookie."""

import hashlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from secrets import token_urlsafe

from itsdangerous import BadData, URLSafeTimedSerializer
from starlette.requests import Request
from starlette.responses import Response

SESSION_DAYS = 90
_SESSION_SECONDS = SESSION_DAYS * 24 * 3600
_CLOCKS_DIFFER_SECONDS = 5


@dataclass
class Session:
    """Whoever has one came by a maintainer's link or an invitation."""

    is_maintainer: bool = False
    volunteer_id: int | None = None
    own_volunteer_ids: list[int] = field(default_factory=list)  # the names that were first given in this browser
    language: str | None = None
    csrf: str = field(default_factory=lambda: token_urlsafe(16))
    joining_times: dict[str, float] = field(default_factory=dict)  # of each own volunteer, by id

    def keep_own_volunteers(self, stored_times: Mapping[int, float], signed_at: float) -> None:
        """After an older backup is restored, an id may be somebody else's. Cookies of release 0.1.0 hold no times."""

        def is_own(volunteer_id: int) -> bool:
            stored, known = stored_times.get(volunteer_id), self.joining_times.get(str(volunteer_id))
            return stored is not None and (stored == known if known else stored <= signed_at + _CLOCKS_DIFFER_SECONDS)

        self.own_volunteer_ids = list(filter(is_own, self.own_volunteer_ids))
        self.joining_times = {str(own): stored_times[own] for own in self.own_volunteer_ids}
        if self.volunteer_id not in self.own_volunteer_ids:
            self.volunteer_id = None


class SessionCookie:
    def __init__(self, key: str) -> None:
        self._signer = URLSafeTimedSerializer(key, "session", signer_kwargs={"digest_method": hashlib.sha256})
        # Browsers share cookies between ports, so two projects on one machine need two names.
        self._name = f"jazu_{hashlib.sha256(f'name {key}'.encode()).hexdigest()[:8]}"

    def read(self, request: Request) -> tuple[Session, float] | None:
        """Also return when it was signed."""
        try:
            fields, signed = self._signer.loads(request.cookies.get(self._name, ""), _SESSION_SECONDS, True)
            return Session(**fields), signed.timestamp()
        except (BadData, TypeError):
            return None

    def write(self, response: Response, session: Session, *, secure: bool) -> None:
        value = self._signer.dumps(asdict(session))
        response.set_cookie(self._name, value, _SESSION_SECONDS, secure=secure, httponly=True, samesite="lax")
