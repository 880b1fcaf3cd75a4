"""Messages that nobody has just asked for: of new work, of finished uploads, and of troubles."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import suppress

from sqlalchemy.exc import DBAPIError
from telegram.constants import MessageLimit
from telegram.error import BadRequest, Forbidden, TelegramError

from jazu.bot.chat import Buttons, Chat, Service, fit
from jazu.bot.telegram_api import make_bot
from jazu.errors import JazuError
from jazu.messages import from_stored
from jazu.pipeline.annotating.tasks import claim_notices
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.operating.health import claim_alerts, give_back_alerts, is_disk_full
from jazu.pipeline.setup import pasted_token
from jazu.store.pages import uploads
from jazu.store.volunteers import inbox

NOTICE_SECONDS = 2

_Notice = tuple[Chat, str, Buttons]

PATIENCE_SECONDS = 10  # a database that is only restarting is back by then
FORGET_AFTER_SECONDS = 120  # with no failure
WATCH_SECONDS = 5
PAUSE_AFTER_FAILURE_SECONDS = 30


async def send_notices(service: Service) -> None:
    while True:
        await asyncio.sleep(NOTICE_SECONDS)
        with suppress(DBAPIError):
            for source in (_of_new_work, _of_uploads):
                async for chat, text, buttons in source(service):
                    with suppress(TelegramError):
                        await chat.reply(text, buttons)


async def _of_new_work(service: Service) -> AsyncIterator[_Notice]:
    choices = await service.choices()
    for chat_id, language in await service.call(claim_notices):
        say = choices.messages(language)
        yield Chat(service, chat_id, say, None), say("bot.new_work"), [[(say("bot.begin"), "begin")]]


async def _of_uploads(service: Service) -> AsyncIterator[_Notice]:
    """One for each batch, once all of it has arrived and is cut."""
    for chat, upload_ids in list(service.awaited_uploads.values()):
        if await service.query(inbox.is_waiting_from, chat.id):
            continue
        found = await service.query(uploads.by_ids, asked := list(upload_ids))
        if asked == upload_ids and all(upload.state != "waiting" for upload in found):
            del service.awaited_uploads[chat.id]
            outcome = chat.say("admin.upload_done", files=len(found), pages=sum(one.new_pages for one in found))
            problems = (f"{one.name}: {chat.say.text(from_stored(one.problem))}" for one in found if one.problem)
            yield chat, "\n".join([outcome, *problems]), []


class Outage:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._began = self._last_failure = -float("inf")
        self._told: set[int] = set()
        self._sending: set[asyncio.Task[None]] = set()

    def failed_for(self, chat_id: int, language: str | None, error: Exception) -> None:
        now = time.monotonic()
        if now - self._last_failure > FORGET_AFTER_SECONDS:
            self._began, self._told = now, set()
        self._last_failure = now
        if chat_id > 0 and chat_id not in self._told and (is_disk_full(error) or now - self._began > PATIENCE_SECONDS):
            self._told.add(chat_id)
            self._sending.add(task := asyncio.create_task(self._tell(chat_id, language)))
            task.add_done_callback(self._sending.discard)

    def stored(self) -> None:
        """A short outage that is over does not count towards the next."""
        if not self._told:
            self._last_failure = -float("inf")

    async def _tell(self, chat_id: int, language: str | None) -> None:
        say = self._service.campaign.last_choices.messages(language)
        with suppress(TelegramError):
            await Chat(self._service, chat_id, say, None).reply(say("bot.cannot_save"))


async def watch_for_troubles(campaign: Campaign, fixed_token: str, api_url: str) -> None:
    while True:
        await asyncio.sleep(WATCH_SECONDS)
        try:
            pasted = await asyncio.to_thread(pasted_token, campaign)
            if token := fixed_token or pasted:
                await send_alerts(campaign, token, api_url)
        except (DBAPIError, TelegramError, JazuError):
            await asyncio.sleep(PAUSE_AFTER_FAILURE_SECONDS)


async def send_alerts(campaign: Campaign, token: str, api_url: str) -> None:
    choices = await asyncio.to_thread(lambda: campaign.choices)
    troubles, maintainers = await asyncio.to_thread(claim_alerts, campaign)
    if not troubles:
        return
    bot, told = make_bot(token, api_url), 0
    try:
        await bot.request.initialize()
        for chat_id, language in maintainers.items():
            say = choices.messages(language)
            text = "\n".join([say("health.alert", name=choices.name or "jazu"), *(one.line(say) for one in troubles)])
            with suppress(BadRequest, Forbidden):  # this one has never started the bot, or has blocked it
                await bot.send_message(chat_id, fit(text, MessageLimit.MAX_TEXT_LENGTH))
                told += 1
    except TelegramError:
        if not told:
            await asyncio.to_thread(give_back_alerts, campaign, troubles)
        raise
    finally:
        await bot.request.shutdown()
