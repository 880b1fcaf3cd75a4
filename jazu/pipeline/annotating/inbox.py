"""Telegram updates are stored as they arrive, and claimed by whichever bot process handles them."""

import random
import time
from collections.abc import Collection, Sequence
from contextlib import ExitStack, suppress

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from jazu.pipeline.campaign import Campaign
from jazu.store import inbox
from jazu.store.database import lock_holder
from jazu.store.queries.inbox import Arrival, Claim
from jazu.store.trips import quick_connection, quick_transaction

CHECK_SECONDS = 1  # that the lock is still held


def store_updates(campaign: Campaign, arrivals: Sequence[Arrival]) -> None:
    maintainers = campaign.choices.admins
    with quick_connection(campaign.engine) as connection:
        inbox.add(connection, arrivals, maintainers)


class Claimer:
    """One process's claims. They hold for as long as it does."""

    def __init__(self, campaign: Campaign) -> None:
        self._engine = campaign.engine
        self._owner = random.SystemRandom().randrange(2**31)
        self._holding = ExitStack()
        self._holder: Connection | None = None
        self._checked_at = 0.0

    def exchange(self, finished: Collection[int], busy: Collection[int], most: int) -> list[Claim]:
        """Mark updates as handled, and claim more."""
        self._hold()
        with quick_transaction(self._engine) as connection:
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
                self._holder = self._holding.enter_context(lock_holder(self._engine))
            inbox.become_owner(self._holder, self._owner)
        except BaseException:
            self.close()
            raise
        self._checked_at = time.monotonic()
