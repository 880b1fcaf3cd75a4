"""Keeps one part of jazu going, and tells the database that it lives."""

import asyncio
import logging
import socket
import time
import uuid
from collections.abc import Awaitable, Callable, Collection
from contextlib import suppress

from sqlalchemy.exc import DBAPIError

from jazu.core.actors import JAZU, Action
from jazu.errors import JazuError
from jazu.messages import Message, with_values
from jazu.pipeline.campaign import Campaign
from jazu.store import health
from jazu.store.postgres.database import explain
from jazu.text.secrets import without_secrets

BEAT_SECONDS = 4
FIRST_DELAY_SECONDS, LONGEST_DELAY_SECONDS = 1.0, 60.0
CLEAN_UP_SECONDS = 5
MOST_ERROR_CHARACTERS = 300

log = logging.getLogger(__name__)


class Heartbeat:
    """What a part says of itself."""

    def __init__(self, kind: str, last_crash: str | None = None) -> None:
        self.id, self.kind = uuid.uuid4().hex, kind
        self.is_down = self.has_worked = False
        self.error, self.failed_at = last_crash, time.monotonic() if last_crash else None
        self.changed = asyncio.Event()

    def works(self) -> None:
        self.has_worked = True
        if self.is_down:
            self.is_down = False
            self.changed.set()

    def fails(self, cause: str) -> None:
        self.is_down, self.failed_at = True, time.monotonic()
        self.error = with_values(cause, lambda text: without_secrets(text)[:MOST_ERROR_CHARACTERS])
        self.changed.set()


async def keep_alive(
    campaign: Campaign, heartbeat: Heartbeat, run: Callable[[Heartbeat], Awaitable[None]], *, must_start: bool = False
) -> None:
    """Until cancelled. With `must_start`, a JazuError from a part that has never worked is left to the caller."""
    beating, delay = asyncio.create_task(_beat(campaign, heartbeat)), FIRST_DELAY_SECONDS
    try:
        while True:
            started = time.monotonic()
            try:
                # In a task of its own, as a TaskGroup that fails leaves its task marked as cancelled.
                await asyncio.ensure_future(run(heartbeat))
                heartbeat.fails(Message("cause.stopped"))
            except Exception as group:
                error = _first_of(group)
                if must_start and isinstance(error, JazuError) and not heartbeat.has_worked:
                    raise error from None
                heartbeat.fails(describe(error))
            if (task := asyncio.current_task()) and task.cancelling():  # an error in its clean-up hid that
                raise asyncio.CancelledError
            if time.monotonic() - started > LONGEST_DELAY_SECONDS:
                delay = FIRST_DELAY_SECONDS
            log.warning("The %s has failed, and will be tried again: %s", heartbeat.kind, heartbeat.error)
            await asyncio.sleep(delay)
            delay = min(2 * delay, LONGEST_DELAY_SECONDS)
    finally:
        beating.cancel()
        await asyncio.wait([beating])


async def stop_tasks(tasks: Collection[asyncio.Task[None]]) -> None:
    """psycopg's pool swallows a cancellation that comes while it checks a connection, so one may not be enough."""
    while tasks:
        for task in tasks:
            task.cancel()
        _, tasks = await asyncio.wait(tasks, timeout=CLEAN_UP_SECONDS)


def describe(error: BaseException) -> str:
    if isinstance(error, DBAPIError):
        return explain(error)
    said = str(error.__cause__ or error).strip().partition("\n")[0]
    return error.message if isinstance(error, JazuError) else f"{type(error).__name__}: {said}"


def _first_of(error: BaseException) -> BaseException:
    return _first_of(error.exceptions[0]) if isinstance(error, BaseExceptionGroup) else error


async def _beat(campaign: Campaign, heartbeat: Heartbeat) -> None:
    writing = None
    try:
        while True:
            heartbeat.changed.clear()
            await asyncio.shield(writing := asyncio.ensure_future(asyncio.to_thread(_write, campaign, heartbeat)))
            with suppress(TimeoutError):
                async with asyncio.timeout(BEAT_SECONDS):
                    await heartbeat.changed.wait()
    finally:
        await asyncio.gather(*filter(None, [writing]))
        with suppress(DBAPIError), campaign.write(JAZU, Action.UPKEEP) as connection:
            health.forget_part(connection, heartbeat.id)  # it was stopped on purpose


def _write(campaign: Campaign, heartbeat: Heartbeat) -> None:
    failed_ago = None if heartbeat.failed_at is None else time.monotonic() - heartbeat.failed_at
    with suppress(DBAPIError), campaign.write(JAZU, Action.UPKEEP) as connection:
        health.beat(
            connection,
            heartbeat.id,
            heartbeat.kind,
            socket.gethostname(),
            heartbeat.is_down,
            heartbeat.error,
            failed_ago,
        )
