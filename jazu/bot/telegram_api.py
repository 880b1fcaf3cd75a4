"""Calls to Telegram, inside its rate limits, tried again when that can help."""

import asyncio
import logging
import time
import warnings
from collections.abc import Awaitable, Callable
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import TypeVar
from urllib.parse import quote

from aiolimiter import AsyncLimiter
from telegram import Bot
from telegram.error import BadRequest, NetworkError, RetryAfter, TelegramError

from jazu.bot.transport import Transport

TELEGRAMS_OWN = "https://api.telegram.org/"
NOT_SHARED = (
    "The Bot API server runs in local mode, and its files cannot be read from here. "
    "Give jazu the server's working folder at the same path, or serve that folder under /file."
)

log = logging.getLogger(__name__)

MESSAGES_A_SECOND = 29  # Telegram allows 30, and requests bunch up a little on their way
PRIVATE_CHAT_SECONDS, GROUP_SECONDS = 1.0, 3.0  # between two messages
RETRY_PAUSES_SECONDS = (0.2, 1, 3, 8)
TIMEOUT_SECONDS = 15
CALLS_AT_ONCE = 30
TOAST_CHARACTERS = 200
CHATS_REMEMBERED = 10_000
Result = TypeVar("Result")
TakeTurn = Callable[[int, float, float], tuple[bool, float]]


def is_self_hosted(bot: Bot) -> bool:
    return not bot.base_url.startswith(TELEGRAMS_OWN)


async def fetch_file(bot: Bot, file_id: str, most_bytes: int) -> bytes:
    """In local mode a server gives a path on its own disk, and serves no file itself."""
    # The library would take any path that exists here for the file, whoever named it.
    warnings.filterwarnings("ignore", "Please use 'Bot.getFile'")
    found = await bot.do_api_request("getFile", {"file_id": file_id})
    if (found.get("file_size") or 0) > most_bytes:
        raise BadRequest("File is too big")
    place = str(found.get("file_path"))
    if not (place.startswith("/") and is_self_hosted(bot)):
        return await bot.request.retrieve(f"{bot.base_file_url}/{quote(place)}")
    if (data := await asyncio.to_thread(_read, Path(place), most_bytes + 1)) is not None:
        return data
    try:  # Its folder for each bot is named after the token.
        return await bot.request.retrieve(
            f"{bot.base_file_url}/{quote(place.rpartition(f'{bot.token}/')[2].lstrip('/'))}"
        )
    except TelegramError:
        log.warning(NOT_SHARED)
        raise


def _read(path: Path, most_bytes: int) -> bytes | None:
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return file.read(most_bytes)
    except OSError:
        return None


def make_bot(token: str, api_url: str) -> Bot:
    root = api_url.rstrip("/").removesuffix("/bot")
    transport = Transport(root, TIMEOUT_SECONDS)
    return Bot(token, f"{root}/bot", f"{root}/file/bot", transport, transport)


def is_passing(error: BaseException) -> bool:
    """In python-telegram-bot, a request refused for good is a kind of network error."""
    return isinstance(error, NetworkError | RetryAfter) and not isinstance(error, BadRequest)


def seconds_to_wait(error: RetryAfter) -> float:
    with warnings.catch_warnings(action="ignore"):  # its type is changing from a number to a timedelta
        wait = error.retry_after
    return wait.total_seconds() if isinstance(wait, timedelta) else wait


async def _with_retries(call: Callable[[], Awaitable[Result]]) -> Result:
    pauses = list(RETRY_PAUSES_SECONDS)
    while True:
        try:
            return await call()
        except RetryAfter as error:
            await asyncio.sleep(seconds_to_wait(error))
        except TelegramError as error:
            if not (is_passing(error) and pauses):
                raise
            await asyncio.sleep(pauses.pop(0))


class Outbox:
    def __init__(self, bot: Bot, take_turn: TakeTurn | None) -> None:
        """Without `take_turn`, there is no rate limit."""
        self.bot = bot
        self._take_turn = take_turn
        self._overall = AsyncLimiter(1, 1 / MESSAGES_A_SECOND)
        self._turns = asyncio.Semaphore(CALLS_AT_ONCE)
        self._chat_free_at: dict[int, float] = {}

    async def send(self, chat_id: int, call: Callable[[Bot], Awaitable[Result]]) -> Result:
        """A call that timed out may have arrived, so a second copy of any message must be harmless."""

        async def in_turn() -> Result:
            await self._wait_for_chat(chat_id)
            async with self._turns:
                if self._take_turn:
                    await self._wait_for_turn(self._take_turn, chat_id)
                    await self._overall.acquire()
                    self._hold_chat(chat_id)
                return await call(self.bot)

        return await _with_retries(in_turn)

    async def download(self, file_id: str, most_bytes: int) -> bytes:
        async def fetch() -> bytes:
            async with self._turns:
                return await fetch_file(self.bot, file_id, most_bytes)

        return await _with_retries(fetch)

    async def acknowledge(self, press_id: str, text: str | None) -> None:
        """Stops the button's spinner. For an old press this fails, which changes nothing."""
        with suppress(TelegramError):
            async with self._turns:
                await self.bot.answer_callback_query(press_id, text and text[:TOAST_CHARACTERS], read_timeout=3)

    async def _wait_for_turn(self, take_turn: TakeTurn, chat_id: int) -> None:
        is_taken = False
        while not is_taken:
            is_taken, wait = await asyncio.to_thread(take_turn, chat_id, 1 / MESSAGES_A_SECOND, _gap_in(chat_id))
            await asyncio.sleep(wait)

    async def _wait_for_chat(self, chat_id: int) -> None:
        while (wait := self._chat_free_at.get(chat_id, 0) - time.monotonic()) > 0:
            await asyncio.sleep(wait)

    def _hold_chat(self, chat_id: int) -> None:
        now = time.monotonic()
        if len(self._chat_free_at) > CHATS_REMEMBERED:
            self._chat_free_at = {chat: at for chat, at in self._chat_free_at.items() if at > now}
        self._chat_free_at[chat_id] = now + _gap_in(chat_id)


def _gap_in(chat_id: int) -> float:
    return PRIVATE_CHAT_SECONDS if chat_id > 0 else GROUP_SECONDS
