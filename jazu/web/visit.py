"""One request: who makes it, as the session in their signed cookie says, and how it is answered."""

import hashlib
from collections.abc import AsyncIterator, Callable, Coroutine, Mapping, Sequence
from contextlib import asynccontextmanager
from dataclasses import asdict, dataclass, field, replace
from secrets import token_urlsafe
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, HTTPException, Path, Request
from itsdangerous import BadData, URLSafeTimedSerializer
from jinja2 import Environment, PackageLoader, StrictUndefined
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import FormData
from starlette.responses import HTMLResponse, RedirectResponse, Response

from jazu.core.actors import LINK_HOLDER, Maintainer
from jazu.core.choices import Choices, Step
from jazu.messages import LANGUAGES, Messages, from_stored
from jazu.pipeline.access import Access, same_secret
from jazu.pipeline.campaign import Campaign
from jazu.store.volunteers.volunteers import joining_times

SESSION_DAYS = 90
_SESSION_SECONDS = SESSION_DAYS * 24 * 3600
_CLOCKS_DIFFER_SECONDS = 5

MAX_ID = 2**63 - 1
MOST_FILES_AT_ONCE = 200
Id = Annotated[int, Path(ge=1, le=MAX_ID)]
_templates = Environment(loader=PackageLoader("jazu.web"), autoescape=True, undefined=StrictUndefined, trim_blocks=True)
_templates.filters["percent"] = lambda share, digits=1: "—" if share is None else f"{share:.{digits}%}"
_templates.filters["title_of"] = lambda document: document.name or "/".join(document.path.split("/")[-2:])
_templates.filters["from_stored"] = from_stored
_templates.filters["count"] = lambda number: f"{number:,}".replace(",", "\u202f")


@dataclass
class Session:
    """Whoever has one came by a maintainer's link or an invitation."""

    is_maintainer: bool = False
    volunteer_id: int | None = None
    own_volunteer_ids: list[int] = field(default_factory=list)  # the names that were first given in this browser
    language: str | None = None
    csrf: str = field(default_factory=lambda: token_urlsafe(16))
    joining_times: dict[str, float] = field(default_factory=dict)  # of each own volunteer, by id
    came_from_telegram: tuple[str, int] | None = None  # the name and Telegram id of a maintainer who used /console

    @property
    def maintainer(self) -> Maintainer | None:
        if not self.is_maintainer:
            return None
        return Maintainer(*self.came_from_telegram) if self.came_from_telegram else LINK_HOLDER

    def sign_in(self, maintainer: Maintainer) -> None:
        self.is_maintainer = True
        self.came_from_telegram = (maintainer.name, maintainer.telegram_id) if maintainer.telegram_id else None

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


@dataclass(frozen=True)
class ConsoleOptions:
    public_url: str | None = None
    leave_out: Sequence[Sequence[float]] = ()
    hold_pages: bool = False
    check_token: Callable[[str], Coroutine[None, None, str]] | None = None  # asks Telegram for the bot's name
    leave_demo: Callable[[], str] | None = None  # in the demo: starts a real project, and returns a key to it
    on_refused_key: Callable[[str], None] | None = None

    @property
    def base(self) -> str:
        """The path under which a reverse proxy serves the console."""
        return urlsplit(self.public_url or "").path.rstrip("/")


@dataclass
class Visit:
    request: Request
    session: Session = field(default_factory=Session)
    cookie: SessionCookie | None = None
    is_signed_in: bool = False
    choices: Choices = field(default_factory=Choices)
    form: FormData = field(default_factory=FormData)

    @property
    def campaign(self) -> Campaign:
        return self.request.app.state.campaign

    @property
    def maintainer(self) -> Maintainer:
        if (found := self.session.maintainer) is None:
            raise HTTPException(403, "web.maintainers_only")
        return found

    @property
    def options(self) -> ConsoleOptions:
        return self.request.app.state.options

    @property
    def say(self) -> Messages:
        return self.choices.messages(self.session.language, *self.request.headers.get("accept-language", "").split(","))

    @property
    def address(self) -> str:
        return (self.options.public_url or str(self.request.base_url)).rstrip("/")

    def text(self, name: str) -> str:
        return value if isinstance(value := self.form.get(name), str) else ""

    def number(self, name: str) -> int:
        """0, which names nothing, for whatever is no id."""
        text = self.text(name).strip() or self.request.query_params.get(name, "")
        return int(text) if text.isascii() and text.isdigit() and len(text) < 18 else 0

    def page(self, template: str, status: int = 200, **values: object) -> Response:
        shared = {"say": self.say, "session": self.session, "signed_in": self.is_signed_in, "languages": LANGUAGES}
        shared |= {"choices": self.choices, "is_demo": self.options.leave_demo is not None}
        place = {"base": self.options.base, "path": self.request.url.path, "query": self.request.url.query}
        return HTMLResponse(_templates.get_template(f"{template}.html").render(shared | place | values), status)

    def back(self, path: str) -> Response:
        """After a form that serves both the guide and another page."""
        step = self.text("step")
        return self.redirect(f"/start?step={step}" if step in list(Step) else path, save_session=True)

    def redirect(self, path: str, *, save_session: bool = False) -> Response:
        response = RedirectResponse(self.options.base + path, 303)
        if save_session and self.cookie:
            is_https = self.address.startswith("https:") or self.request.headers.get("x-forwarded-proto") == "https"
            self.cookie.write(response, self.session, secure=is_https)
        return response


def any_visit(request: Request) -> Visit:
    campaign = request.app.state.campaign
    access = Access(campaign)
    cookie = SessionCookie(access.session_key)
    if (session := _session_in(request, cookie)) is None:
        return Visit(request, Session(), cookie, choices=campaign.choices)
    if session.came_from_telegram and session.maintainer and not access.is_still_in(session.maintainer):
        return Visit(request, _signed_out(session), cookie, choices=campaign.choices)
    return Visit(request, session, cookie, is_signed_in=True, choices=campaign.choices)


def arriving_visit(request: Request) -> Visit:
    """For somebody who brings a link. If the links were replaced, they go on as the volunteer that they were."""
    visit = any_visit(request)
    if not (visit.is_signed_in or visit.session.own_volunteer_ids):
        earlier = (_session_in(request, SessionCookie(key)) for key in Access(visit.campaign).retired_session_keys)
        visit.session = next(map(_signed_out, filter(None, earlier)), visit.session)
    return visit


def _signed_out(session: Session) -> Session:
    return replace(session, is_maintainer=False, came_from_telegram=None)


def _session_in(request: Request, cookie: SessionCookie) -> Session | None:
    if (found := cookie.read(request)) is None:
        return None
    session, signed_at = found
    if session.own_volunteer_ids:
        with request.app.state.campaign.read() as connection:
            session.keep_own_volunteers(joining_times(connection, session.own_volunteer_ids), signed_at)
    return session


@asynccontextmanager
async def _admitted(request: Request, *, maintainers_only: bool) -> AsyncIterator[Visit]:
    """No body is read until the sender is known."""
    visit = await run_in_threadpool(any_visit, request)
    if not visit.is_signed_in:
        raise HTTPException(401, "web.sign_in_needed")
    if maintainers_only and not visit.session.is_maintainer:
        raise HTTPException(403, "web.maintainers_only")
    try:
        if request.method != "GET":
            visit.form = await request.form(max_files=MOST_FILES_AT_ONCE)
            if not same_secret(visit.text("csrf"), visit.session.csrf):
                raise HTTPException(403, "web.stale_form")
            if any(isinstance(value, str) and "\0" in value for value in visit.form.values()):
                raise HTTPException(400)
        yield visit
    finally:
        await visit.form.close()


async def _invited(request: Request) -> AsyncIterator[Visit]:
    async with _admitted(request, maintainers_only=False) as visit:
        yield visit


async def _maintainer(request: Request) -> AsyncIterator[Visit]:
    async with _admitted(request, maintainers_only=True) as visit:
        yield visit


AnyVisit = Annotated[Visit, Depends(any_visit)]
ArrivingVisit = Annotated[Visit, Depends(arriving_visit)]
InvitedVisit = Annotated[Visit, Depends(_invited)]
MaintainerVisit = Annotated[Visit, Depends(_maintainer)]
