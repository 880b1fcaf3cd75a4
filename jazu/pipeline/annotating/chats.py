"""What the project keeps for its Telegram bot: the updates that it receives, and the messages that it sends."""

import random
import time
from collections.abc import Collection, Sequence
from contextlib import ExitStack, suppress

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from jazu.core.actors import JAZU, Action
from jazu.core.tasks.task import Item
from jazu.pipeline.campaign import Campaign
from jazu.store.settings import BOT_NAME, setting, store_setting
from jazu.store.volunteers import chats, inbox
from jazu.store.volunteers.inbox import Arrival, Claim

CHECK_SECONDS = 1  # that the lock is still held


def adopt_bot(campaign: Campaign, bot_id: int, username: str) -> None:
    """Message ids and file ids mean something to one bot only."""
    with campaign.write(JAZU, Action.UPKEEP) as connection:
        store_setting(connection, BOT_NAME, username)
        if store_setting(connection, "telegram bot", str(bot_id)):
            chats.forget_telegram_ids(connection)


def own_webhook(campaign: Campaign) -> str | None:
    """The one that this project has set, if any."""
    with campaign.read() as connection:
        return setting(connection, "webhook")


def remember_webhook(campaign: Campaign, url: str | None) -> None:
    with campaign.write(JAZU, Action.UPKEEP) as connection:
        store_setting(connection, "webhook", url)


def mark_shown(
    campaign: Campaign, volunteer_id: int, shown: Item, message_id: int, new_file_id: str | None = None
) -> None:
    with campaign.write(JAZU, Action.UPKEEP) as connection:
        chats.mark_shown(connection, volunteer_id, shown, message_id, new_file_id)


def take_turn(campaign: Campaign, chat_id: int, gap: float, chat_gap: float) -> tuple[bool, float]:
    """All of a campaign's processes share Telegram's limits. With the database away, each keeps to them by itself."""
    with suppress(DBAPIError), campaign.write(JAZU, Action.UPKEEP, durable=False) as connection:
        return chats.take_turn(connection, chat_id, gap, chat_gap)
    return True, 0.0


def store_updates(campaign: Campaign, arrivals: Sequence[Arrival]) -> None:
    maintainers = campaign.choices.admins
    with campaign.write(JAZU, Action.UPKEEP) as connection:
        inbox.add(connection, arrivals, maintainers)


class Claimer:
    """One process's claims. They hold for as long as it does."""

    def __init__(self, campaign: Campaign) -> None:
        self._campaign = campaign
        self._owner = random.SystemRandom().randrange(2**31)
        self._holding = ExitStack()
        self._holder: Connection | None = None
        self._checked_at = 0.0

    def exchange(self, finished: Collection[int], busy: Collection[int], most: int) -> list[Claim]:
        """Mark updates as handled, and claim more."""
        self._hold()
        # Losing this in a crash only makes an update be handled again.
        with self._campaign.write(JAZU, Action.UPKEEP, durable=False) as connection:
            inbox.lock_inbox(connection)
            if finished:
                inbox.finish(connection, finished)
            return inbox.claim(connection, self._owner, busy, most)

    def close(self) -> None:
        self._holder = None
        with suppress(DBAPIError):
            self._holding.close()

    def _hold(self) -> None:
        if self._holder is not None and time.monotonic() - self._checked_at < CHECK_SECONDS:
            return
        try:
            if self._holder is None:
                self._holder = self._holding.enter_context(self._campaign.read())
            inbox.become_owner(self._holder, self._owner)
        except BaseException:
            self.close()
            raise
        self._checked_at = time.monotonic()
