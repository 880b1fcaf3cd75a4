"""Takes updates from Telegram, by polling or by webhook. Each is stored before Telegram is told that it arrived."""

import asyncio
import hashlib
import json
import logging
import warnings
from collections.abc import Awaitable, Callable, Iterable, Iterator
from typing import Any

from sqlalchemy.exc import DBAPIError
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route
from telegram import Bot
from telegram.error import Conflict, EndPointNotFound, InvalidToken, RetryAfter, TelegramError

from jazu.bot.telegram_api import seconds_to_wait
from jazu.errors import JazuError
from jazu.messages import Message
from jazu.pipeline.access import same_secret
from jazu.pipeline.operating.parts import Heartbeat, describe
from jazu.store.volunteers.inbox import Arrival

UPDATE_KINDS = ("message", "edited_message", "callback_query", "my_chat_member")
POLL_SECONDS = 25
PAUSE_SECONDS = 1
CONFLICTS_IN_A_ROW = 8
FAILURES_TO_REPORT = 3  # in a row; a single one is usual
MAX_UPDATE_BYTES = 2**20

Store = Callable[[list[Arrival]], Awaitable[None]]

log = logging.getLogger(__name__)


def arrivals(updates: Iterable[Any]) -> Iterator[Arrival]:
    for update in updates:
        try:
            event = next(update[kind] for kind in UPDATE_KINDS if kind in update)
            chat_id = int((event.get("message", event).get("chat") or event["from"])["id"])
            # Ids start again at random after a quiet week, so an id alone does not name an update.
            identity = [update["update_id"], chat_id, *map(event.get, ("id", "message_id", "date", "edit_date"))]
            language = str(event.get("from", {}).get("language_code"))
        except (StopIteration, LookupError, TypeError, ValueError, AttributeError):
            continue
        if abs(chat_id) < 2**63:
            key = hashlib.blake2b(repr(identity).encode(), digest_size=16).hexdigest()
            yield Arrival(key, chat_id, json.dumps(update), language)


async def poll(bot: Bot, store: Store, heartbeat: Heartbeat) -> None:
    # Raw updates are asked for on purpose: one that the library cannot parse must not block those behind it.
    warnings.filterwarnings("ignore", "Please use 'Bot.getUpdates'")
    confirming: dict[str, int] = {}
    conflicts, failures = 0, 0
    while True:
        # While in doubt it does not wait, so that a recovery shows at once. That would hide a second poller.
        is_well = conflicts or (heartbeat.has_worked and not heartbeat.is_down)
        asking = {"timeout": POLL_SECONDS if is_well else 0, "allowed_updates": UPDATE_KINDS, **confirming}
        try:
            updates = await bot.do_api_request("getUpdates", asking, read_timeout=POLL_SECONDS + 10)
            await store(list(arrivals(updates)))
        except (InvalidToken, EndPointNotFound):  # for a raw request, the library calls a refused token the latter
            raise InvalidToken from None
        except RetryAfter as error:
            await asyncio.sleep(seconds_to_wait(error))
        except (TelegramError, DBAPIError) as error:
            conflicts += isinstance(error, Conflict)
            if conflicts >= CONFLICTS_IN_A_ROW:
                raise JazuError(Message("cause.conflict")) from None
            if (failures := failures + 1) >= FAILURES_TO_REPORT:
                heartbeat.fails(_describe(error))
            log.warning("%s", _describe(error))
            await asyncio.sleep(PAUSE_SECONDS)
        else:
            # A stale offset would confirm, unseen, updates whose ids have started again below it.
            confirming = {"offset": updates[-1]["update_id"] + 1} if updates else {}
            conflicts, failures = 0, 0
            heartbeat.works()


def _describe(error: TelegramError | DBAPIError) -> str:
    if isinstance(error, Conflict):
        return Message("cause.conflict")
    return describe(error) if isinstance(error, DBAPIError) else Message("telegram.away", cause=error.message)


def webhook_app(secret: str, store: Store) -> Starlette:
    async def receive(request: Request) -> Response:
        if not same_secret(request.headers.get("x-telegram-bot-api-secret-token", ""), secret):
            return Response(status_code=403)
        body = b""
        try:
            async for chunk in request.stream():
                if len(body := body + chunk) > MAX_UPDATE_BYTES:
                    return Response(status_code=413)
            await store(list(arrivals([json.loads(body)])))
        except (ValueError, RecursionError, ClientDisconnect):
            return Response(status_code=400)
        except DBAPIError:
            return Response(status_code=503)  # Telegram will send it again
        return Response()

    health = Route("/healthz", lambda _: PlainTextResponse("ok"))
    return Starlette(routes=[health, Route("/{path:path}", receive, methods=["POST"])])
