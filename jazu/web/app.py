"""Puts the console together, behind its size limits and protective headers."""

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from sqlalchemy.exc import InterfaceError, OperationalError
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.responses import PlainTextResponse, Response
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from jazu.core.actors import NotAllowed
from jazu.errors import JazuError
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.operating.health import is_disk_full
from jazu.pipeline.scans.uploads import MAX_UPLOAD_MB
from jazu.web import annotate, documents, export, guide, overview, pages, review, settings, sign_in, volunteers
from jazu.web.visit import ConsoleOptions, Visit, any_visit

MAX_FORM_BYTES = 2**20
_HEADERS = {
    "content-security-policy": (
        "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; object-src 'none'"
    ),
    "referrer-policy": "no-referrer",
    "x-content-type-options": "nosniff",
    "x-frame-options": "DENY",
    "cache-control": "no-store",
}
SECTIONS = (sign_in, annotate, overview, guide, review, pages, documents, volunteers, export, settings)


class Guards:
    def __init__(self, app: ASGIApp, base: str) -> None:
        self._app = app
        self._base = base

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        # Some proxies strip their path and some pass it on.
        if self._base and f"{scope['path']}/".startswith(f"{self._base}/"):
            scope["path"] = scope["path"].removeprefix(self._base) or "/"
        limit = MAX_FORM_BYTES + (MAX_UPLOAD_MB * 2**20 if scope["path"] == pages.UPLOAD_PATH else 0)
        declared = Headers(scope=scope).get("content-length", "")
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            if not (declared.isdigit() and int(declared) > limit):
                message = await receive()
                if (received := received + len(message.get("body", b""))) <= limit:
                    return message
            raise HTTPException(413, "web.too_large")

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(
                        name, "no-cache" if value == "no-store" and scope["path"].startswith("/static/") else value
                    )
            await send(message)

        await self._app(scope, receive_within_limit, send_with_headers)


def console_app(campaign: Campaign, options: ConsoleOptions) -> FastAPI:
    app = FastAPI(openapi_url=None, redirect_slashes=False)
    app.state.campaign, app.state.options = campaign, options
    for section in SECTIONS:
        app.include_router(section.router)
    app.mount("/static", StaticFiles(packages=[("jazu.web", "static")]))
    app.add_middleware(Guards, base=options.base)
    of_storage = OperationalError, InterfaceError, OSError
    for kind in (HTTPException, RequestValidationError, ClientDisconnect, JazuError, *of_storage):
        app.add_exception_handler(kind, _explain)
    return app


def _explain(request: Request, error: Exception) -> Response:
    if isinstance(error, OperationalError | InterfaceError | OSError):
        if isinstance(error, OSError) and not is_disk_full(error):
            raise error
        visit = Visit(request, choices=request.app.state.campaign.last_choices)
        status, message = 503, visit.say("web.disk_full" if is_disk_full(error) else "web.database_away")
    elif isinstance(error, JazuError):
        visit = any_visit(request)
        status, message = 403 if isinstance(error, NotAllowed) else 400, visit.say.text(error.message)
    else:
        visit = any_visit(request)
        status, key = (error.status_code, error.detail) if isinstance(error, HTTPException) else (404, "")
        fallback = "web.not_found" if status == 404 else "web.bad_request"
        message = visit.say(key if key.startswith("web.") else fallback, most=MAX_UPLOAD_MB)
    if "x-script" in request.headers or request.url.path.endswith("/healthz"):
        return PlainTextResponse(message, status)
    return visit.page("message", status, message=message)
