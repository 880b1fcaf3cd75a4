"""Starts the bot on whichever token is in force, and keeps it going until it is cancelled."""

import asyncio
import itertools
import logging
import time
from contextlib import suppress
from functools import partial

from sqlalchemy.exc import DBAPIError
from starlette.applications import Starlette
from telegram import Bot
from telegram.error import BadRequest, InvalidToken, NetworkError, RetryAfter, TelegramError

from jazu.bot.chat import BotOptions, Service
from jazu.bot.dispatcher import Dispatcher
from jazu.bot.notices import send_notices
from jazu.bot.router import COMMANDS
from jazu.bot.telegram_api import Outbox, is_passing, make_bot
from jazu.bot.updates import UPDATE_KINDS, poll, webhook_app
from jazu.errors import JazuError
from jazu.messages import LANGUAGES, Message
from jazu.pipeline.access import Access
from jazu.pipeline.annotating.chats import adopt_bot, own_webhook, remember_webhook, store_updates, take_turn
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.operating import health
from jazu.pipeline.operating.parts import Heartbeat, keep_alive
from jazu.pipeline.setup import pasted_token
from jazu.store.volunteers.inbox import Arrival

MENU_SECONDS = 30
WEBHOOK_CHECK_SECONDS = 20
TIDY_SECONDS = 10  # the bot may run with no worker
CONNECT_PAUSE_SECONDS = 2
WATCH_SECONDS = 1  # for a new token

log = logging.getLogger(__name__)


class TelegramBot:
    def __init__(self, campaign: Campaign, token: str, api_url: str, options: BotOptions) -> None:
        self._wrong_token = Message(
            "telegram.wrong_token" if "telegram_bot_token" in campaign.fixed else "cause.token_refused"
        )
        if not (token.isascii() and token.isprintable()) or set(token) & set(" /?#{}"):
            raise JazuError(self._wrong_token)
        self._bot = make_bot(token, api_url)
        turns = partial(take_turn, campaign) if options.rate_limit else None
        self._service = Service(campaign, Outbox(self._bot, turns), options)
        self._dispatcher = Dispatcher(self._service)
        self._webhook_key = Access(campaign).webhook_key
        self.store = self._dispatcher.store

    async def run(self, heartbeat: Heartbeat) -> None:
        try:
            await self._connect(heartbeat)
            log.info("The bot is running: https://t.me/%s", self._bot.username)
            async with asyncio.TaskGroup() as group:
                group.create_task(self._dispatcher.run())
                group.create_task(self._register_commands())
                group.create_task(send_notices(self._service))
                group.create_task(self._tidy())
                is_polling = not self._service.options.webhook_url
                group.create_task(
                    poll(self._bot, self._store_polled, heartbeat) if is_polling else self._watch_webhook(heartbeat)
                )
        except* InvalidToken:
            raise JazuError(Message("cause.revoked") if heartbeat.has_worked else self._wrong_token) from None
        finally:
            self._service.threads.shutdown(cancel_futures=True)
            await self._bot.request.shutdown()

    async def _store_polled(self, arrivals: list[Arrival]) -> None:
        await self.store(arrivals)
        await self._service.let_work_gather()

    async def _connect(self, heartbeat: Heartbeat) -> None:
        while True:
            try:
                await self._bot.initialize()
                await self._service.call(adopt_bot, self._bot.id, self._bot.username)
                return await self._choose_delivery(self._bot)
            except BadRequest as error:
                raise JazuError(Message("telegram.bad_webhook", cause=error.message)) from None
            except InvalidToken:
                raise
            except TelegramError as error:
                if not is_passing(error):
                    raise JazuError(Message("telegram.cannot_start", cause=error.message)) from None
                heartbeat.fails(Message("telegram.away", cause=error.message))
                log.warning("%s", heartbeat.error)
                await asyncio.sleep(CONNECT_PAUSE_SECONDS)

    async def _watch_webhook(self, heartbeat: Heartbeat) -> None:
        """Nothing else would show a revoked token, or updates that do not get through."""
        heartbeat.works()
        while True:
            await asyncio.sleep(WEBHOOK_CHECK_SECONDS)
            try:
                hook = await self._bot.get_webhook_info()
            except (NetworkError, RetryAfter) as error:
                heartbeat.fails(Message("telegram.away", cause=error.message))
                continue
            failed_ago = time.time() - (hook.last_error_date.timestamp() if hook.last_error_date else 0)
            if hook.pending_update_count and failed_ago < 3 * WEBHOOK_CHECK_SECONDS:
                heartbeat.fails(Message("telegram.undelivered", cause=hook.last_error_message))
            else:
                heartbeat.works()

    async def _choose_delivery(self, bot: Bot) -> None:
        """Only a webhook that this project set is removed. Updates that wait at Telegram are never dropped."""
        service = self._service
        if url := service.options.webhook_url:
            await service.call(remember_webhook, url)
            await bot.set_webhook(url, secret_token=self._webhook_key, allowed_updates=UPDATE_KINDS)
        elif await service.call(own_webhook):
            await bot.delete_webhook()
            await service.call(remember_webhook, None)

    async def _register_commands(self) -> None:
        """Again whenever a maintainer has reworded one."""
        registered: dict[str | None, list[tuple[str, str]]] = {}
        while True:
            with suppress(TelegramError, DBAPIError):  # the menu is a convenience, and stays from the last start
                choices = await self._service.choices()
                for code in (None, *LANGUAGES):
                    menu = [(name, choices.messages(code)(f"command.{name}")) for name in COMMANDS]
                    if registered.get(code) != menu:
                        await self._bot.set_my_commands(menu, language_code=code)
                        registered[code] = menu
            await asyncio.sleep(MENU_SECONDS)

    async def _tidy(self) -> None:
        for round_number in itertools.count():
            with suppress(DBAPIError):
                if round_number % 60 == 0:
                    await self._service.call(health.drop_old_rows)
                await self._service.call(health.fold_tallies)
            await asyncio.sleep(TIDY_SECONDS)


async def check_token(campaign: Campaign, api_url: str, token: str) -> str:
    """Return the bot's name."""
    bot = make_bot(token, api_url)
    try:
        await bot.initialize()
        webhook = await bot.get_webhook_info()
    except InvalidToken:
        raise JazuError(Message("telegram.refused")) from None
    except TelegramError as error:
        raise JazuError(Message("telegram.unreachable", cause=error.message)) from None
    finally:
        await bot.request.shutdown()
    if webhook.url and webhook.url != await asyncio.to_thread(own_webhook, campaign):
        raise JazuError(Message("telegram.in_use", bot=bot.username))
    return bot.username


class BotSupervisor:
    """`fixed_token` is that of the settings. Without one, the console's is followed as it changes."""

    def __init__(self, campaign: Campaign, fixed_token: str, api_url: str, options: BotOptions) -> None:
        self._campaign, self._fixed_token, self._api_url, self._options = campaign, fixed_token, api_url, options
        self._bot: TelegramBot | None = None

    def webhook(self) -> Starlette:
        return webhook_app(Access(self._campaign).webhook_key, self._store)

    async def run(self, *, must_start: bool) -> None:
        if self._fixed_token:
            running = partial(self._run_with, self._fixed_token)
            return await keep_alive(self._campaign, Heartbeat("bot"), running, must_start=must_start)
        while token := await self._token_other_than(None):
            kept = asyncio.create_task(keep_alive(self._campaign, Heartbeat("bot"), partial(self._run_with, token)))
            try:
                await self._token_other_than(token)
            finally:
                kept.cancel()
                await asyncio.wait([kept])

    async def _run_with(self, token: str, heartbeat: Heartbeat) -> None:
        self._bot = await asyncio.to_thread(TelegramBot, self._campaign, token, self._api_url, self._options)
        await self._bot.run(heartbeat)

    async def _token_other_than(self, known: str | None) -> str | None:
        while True:
            with suppress(DBAPIError):
                if (token := await asyncio.to_thread(pasted_token, self._campaign)) != known:
                    return token
            await asyncio.sleep(WATCH_SECONDS)

    async def _store(self, arrivals: list[Arrival]) -> None:
        if self._bot:
            await self._bot.store(arrivals)
        elif arrivals:
            await asyncio.to_thread(store_updates, self._campaign, arrivals)
