"""What a handler works with."""

import asyncio
from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from typing import Concatenate, ParamSpec, TypeVar

from sqlalchemy import Connection
from telegram import InlineKeyboardButton, InlineKeyboardMarkup, LinkPreviewOptions, Message, ReplyParameters
from telegram.constants import MessageLimit

from jazu.bot.telegram_api import Outbox
from jazu.core.actors import Maintainer
from jazu.core.choices import Choices
from jazu.core.volunteers.volunteer import Volunteer
from jazu.messages import Messages
from jazu.pipeline.campaign import Campaign
from jazu.text.alphabets import Alphabet

DATABASE_THREADS = 3
GATHER_SECONDS_A_CALL, MOST_GATHER_SECONDS = 0.001, 0.2  # far less than those calls take
_NO_PREVIEW = LinkPreviewOptions(is_disabled=True)

Buttons = Sequence[Sequence[tuple[str, str]]]  # rows of (caption, callback data)
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


@dataclass(frozen=True)
class BotOptions:
    rate_limit: bool = True
    webhook_url: str | None = None
    console_url: str = ""
    leave_out: Sequence[Sequence[float]] = ()
    hold_pages: bool = False


@dataclass
class Service:
    """What lasts for as long as the bot runs."""

    campaign: Campaign
    outbox: Outbox
    options: BotOptions
    threads: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(DATABASE_THREADS))
    chart_drawer: asyncio.Semaphore = field(default_factory=asyncio.Semaphore)
    photo_reader: asyncio.Semaphore = field(default_factory=asyncio.Semaphore)
    photos_read_at: dict[int, deque[float]] = field(default_factory=lambda: defaultdict(deque))
    awaited_uploads: dict[int, tuple["Chat", list[int]]] = field(default_factory=dict)  # by the chat's id
    calls_under_way: int = 0

    async def alphabet(self) -> Alphabet:
        return await self.in_thread(lambda: self.campaign.alphabet)

    async def choices(self) -> Choices:
        return self.campaign.fresh_choices or await self.in_thread(lambda: self.campaign.choices)

    async def in_thread(
        self, function: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result:
        """For quick work that waits on the database."""
        self.calls_under_way += 1
        try:
            return await asyncio.get_running_loop().run_in_executor(self.threads, partial(function, *args, **kwargs))
        finally:
            self.calls_under_way -= 1

    def call_if_idle(self, action: Callable[[Campaign, int], None], key: int) -> None:
        """For work that only saves time later, so nobody waits for it or hears of its errors."""
        if self.calls_under_way < DATABASE_THREADS:
            self.threads.submit(action, self.campaign, key)

    async def let_work_gather(self) -> None:
        """While the threads are behind, updates are fetched in fewer and larger batches, which costs less."""
        if (behind := self.calls_under_way - DATABASE_THREADS) > 0:
            await asyncio.sleep(min(behind * GATHER_SECONDS_A_CALL, MOST_GATHER_SECONDS))

    async def call(
        self,
        action: Callable[Concatenate[Campaign, Arguments], Result],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        """Call a function of the pipeline on this campaign."""
        return await self.in_thread(action, self.campaign, *args, **kwargs)

    async def query(
        self,
        function: Callable[Concatenate[Connection, Arguments], Result],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result:
        """Call one of the store's queries."""

        def call() -> Result:
            with self.campaign.read() as connection:
                return function(connection, *args, **kwargs)

        return await self.in_thread(call)


@dataclass
class Chat:
    """One update's chat. No message has a parse mode, so whatever people typed stays text."""

    service: Service
    id: int
    say: Messages
    message: Message | None  # the one that was sent, or the one whose button was pressed
    toast: str | None = None  # shown when a button's spinner stops

    @property
    def topic(self) -> int | None:
        """Outside a topic, a message's thread is only a chain of replies, to which nothing can be sent."""
        return self.message.message_thread_id if self.message and self.message.is_topic_message else None

    async def reply(self, text: str, buttons: Buttons = (), *, quoting: int | None = None) -> None:
        text, markup = fit(text, MessageLimit.MAX_TEXT_LENGTH), keyboard(buttons)
        quote = ReplyParameters(quoting, allow_sending_without_reply=True) if quoting else None
        await self.service.outbox.send(
            self.id,
            lambda bot: bot.send_message(
                self.id,
                text,
                reply_markup=markup,
                message_thread_id=self.topic,
                link_preview_options=_NO_PREVIEW,
                reply_parameters=quote,
            ),
        )

    async def reply_with_photo(self, photo: bytes | str, caption: str, buttons: Buttons = ()) -> Message:
        caption, markup = fit(caption, MessageLimit.CAPTION_LENGTH), keyboard(buttons)
        return await self.service.outbox.send(
            self.id,
            lambda bot: bot.send_photo(self.id, photo, caption, reply_markup=markup, message_thread_id=self.topic),
        )


@dataclass(kw_only=True)
class PrivateChat(Chat):
    volunteer: Volunteer
    choices: Choices
    more_waiting: bool

    @property
    def is_admin(self) -> bool:
        return self.id in self.choices.admins

    @property
    def maintainer(self) -> Maintainer:
        return Maintainer.on_telegram(self.volunteer)


def keyboard(buttons: Buttons) -> InlineKeyboardMarkup | None:
    rows = [[InlineKeyboardButton(caption, callback_data=data) for caption, data in row] for row in buttons if row]
    return InlineKeyboardMarkup(rows) if rows else None


def first_button_data(message: Message | None) -> list[str]:
    """Tells what one of the bot's own messages was about."""
    rows = message.reply_markup.inline_keyboard if message and message.reply_markup else ()
    return str(rows[0][0].callback_data).split(":") if rows and rows[0] else [""]


def as_id(text: str) -> int:
    """0, which names nothing, for whatever is no id."""
    return int(text) if text.isascii() and text.isdigit() and len(text) < 19 else 0


def fit(text: str, limit: int) -> str:
    """Telegram counts in UTF-16 units."""
    units = text.encode("utf-16-le", "replace")
    return text if len(units) <= 2 * limit else units[: 2 * limit - 2].decode("utf-16-le", "ignore") + "…"
