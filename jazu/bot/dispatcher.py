"""Hands stored updates to the handlers: in parallel between chats, and in order within each.

After a crash an update is handled again, so every handler is safe to repeat.
"""

import asyncio
import json
import logging
from contextlib import suppress

from sqlalchemy.exc import DBAPIError, InterfaceError, OperationalError
from telegram import Update
from telegram.error import Forbidden, TelegramError

from jazu.bot.chat import Service
from jazu.bot.notices import Outage
from jazu.bot.router import free_crop, route
from jazu.pipeline.annotating.chats import Claimer, store_updates
from jazu.pipeline.operating.parts import describe
from jazu.store.volunteers.inbox import Arrival, Claim

UPDATES_AT_ONCE = 300
IDLE_SECONDS = 0.5  # how soon an update stored by another process is noticed
GATHER_SECONDS = 0.01  # lets several changes share one visit to the database
LONGEST_PAUSE_SECONDS = 8
TRIES_AFTER_AN_ERROR = 2
MOST_CLAIMS = 25  # an update that was being handled at so many crashes is their likely cause

log = logging.getLogger(__name__)


class Dispatcher:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._claimer = Claimer(service.campaign)
        self._outage = Outage(service)
        self._busy: dict[int, asyncio.Task[None]] = {}
        self._finished: set[int] = set()
        self._changed = asyncio.Event()

    async def store(self, arrivals: list[Arrival]) -> None:
        if arrivals:
            try:
                await asyncio.to_thread(store_updates, self._service.campaign, arrivals)
            except DBAPIError as error:
                for arrival in arrivals:
                    self._outage.failed_for(arrival.sender, arrival.language, error)
                raise
            self._outage.stored()
            self._changed.set()

    async def run(self) -> None:
        exchanging = None
        try:
            while True:
                self._changed.clear()
                finished, room = set(self._finished), UPDATES_AT_ONCE - len(self._busy)
                exchanging = asyncio.ensure_future(
                    asyncio.to_thread(self._claimer.exchange, finished, list(self._busy), room)
                )
                with suppress(DBAPIError):
                    for claim in await asyncio.shield(exchanging):
                        self._busy[claim.id] = asyncio.create_task(self._handle(claim))
                    self._finished -= finished
                with suppress(TimeoutError):
                    async with asyncio.timeout(IDLE_SECONDS):
                        await self._changed.wait()
                if self._busy:
                    await asyncio.sleep(GATHER_SECONDS)
                    await self._service.let_work_gather()
        finally:
            for task in self._busy.values():
                task.cancel()
            await asyncio.gather(*self._busy.values(), *filter(None, [exchanging]), return_exceptions=True)
            with suppress(DBAPIError):
                self._claimer.exchange(self._finished, (), 0)
            self._claimer.close()

    async def _handle(self, claim: Claim) -> None:
        update, errors, pause = None, 0, IDLE_SECONDS
        while claim.attempts <= MOST_CLAIMS:
            try:
                update = Update.de_json(json.loads(claim.payload), self._service.outbox.bot)
                try:
                    await route(self._service, update, more_waiting=claim.more_waiting)
                except Forbidden:
                    await free_crop(self._service, update)
                break
            except (OperationalError, InterfaceError) as error:  # for as long as the database is away, or full
                if update and (user := update.effective_user) and update.effective_chat:
                    self._outage.failed_for(update.effective_chat.id, user.language_code, error)
                await asyncio.sleep(pause)
                pause = min(2 * pause, LONGEST_PAUSE_SECONDS)
            except TelegramError as error:  # the outbox has tried again already, if that could help
                log.warning("Telegram did not take a reply: %s", error)
                break
            except Exception as error:
                if (errors := errors + 1) == TRIES_AFTER_AN_ERROR:
                    log.error("An update could not be handled, and is passed over: %s", describe(error))
                    await self._apologise(update)
                    break
        del self._busy[claim.id]
        self._finished.add(claim.id)
        self._changed.set()

    async def _apologise(self, update: Update | None) -> None:
        if update and (chat := update.effective_chat) and (user := update.effective_user) and chat.id == user.id:
            with suppress(TelegramError, DBAPIError):
                text = (await self._service.choices()).messages(user.language_code)("bot.failed")
                await self._service.outbox.send(chat.id, lambda bot: bot.send_message(chat.id, text))
