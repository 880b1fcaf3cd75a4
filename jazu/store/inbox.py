"""Telegram updates, from before Telegram is told that they arrived until they are handled."""

import random
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, Engine, text

MOST_WAITING_FROM_ONE_CHAT = 100  # more is a flood, and is dropped

_OWNERS = "hashtext('jazu inbox owners')"
_STORE = text(f"""
    INSERT INTO inbox (key, sender, payload) SELECT key, sender, payload FROM (
        SELECT *, row_number() OVER (PARTITION BY sender ORDER BY place) AS nth
        FROM unnest(CAST(:keys AS text[]), CAST(:senders AS bigint[]), CAST(:payloads AS text[]))
            WITH ORDINALITY new (key, sender, payload, place)) new
    WHERE nth + (SELECT count(*) FROM inbox WHERE sender = new.sender AND payload IS NOT NULL)
        <= {MOST_WAITING_FROM_ONE_CHAT}
    ORDER BY place ON CONFLICT DO NOTHING""")
_FINISH = text("UPDATE inbox SET payload = NULL, sender = NULL WHERE id = ANY(CAST(:ids AS bigint[]))")
# Only the oldest update of each chat can be claimed, and only if its last owner is gone.
_CLAIM = text(f"""
    WITH heads AS MATERIALIZED (
        SELECT min(id) AS id, count(*) > 1 AS more_waiting FROM inbox WHERE payload IS NOT NULL GROUP BY sender),
    free AS MATERIALIZED (
        SELECT id, more_waiting FROM heads JOIN inbox USING (id) WHERE id <> ALL(CAST(:busy AS bigint[]))
            AND CASE WHEN claimed_by IS NULL OR claimed_by = :owner THEN true
                ELSE pg_try_advisory_xact_lock_shared({_OWNERS}, claimed_by) END
        ORDER BY id LIMIT :most)
    UPDATE inbox SET claimed_by = :owner, attempts = attempts + 1 FROM free WHERE inbox.id = free.id
    RETURNING inbox.id, payload, attempts, more_waiting""")


@dataclass(frozen=True)
class Arrival:
    key: str  # the same for a repeat of the update, and for nothing else
    sender: int
    payload: str


@dataclass(frozen=True)
class Claim:
    id: int
    payload: str
    attempts: int
    more_waiting: bool


def store(engine: Engine, arrivals: Sequence[Arrival]) -> None:
    columns = {f"{name}s": [getattr(arrival, name) for arrival in arrivals] for name in ("key", "sender", "payload")}
    with engine.begin() as connection:
        connection.execute(_STORE, columns)


def waiting_count(connection: Connection) -> int:
    return connection.execute(text("SELECT count(*) FROM inbox WHERE payload IS NOT NULL")).scalar_one()


class Claimer:
    """One process's claims. They hold for as long as its connection does."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._owner = random.SystemRandom().randrange(2**31)
        self._connection: Connection | None = None

    def exchange(self, finished: Collection[int], busy: Collection[int], most: int) -> list[Claim]:
        """Mark updates as handled, and claim more."""
        try:
            if self._connection is None:
                self._connection = self._engine.connect()
                self._connection.execute(text(f"SELECT pg_advisory_lock({_OWNERS}, :owner)"), {"owner": self._owner})
                # Losing these last changes in a crash only makes an update be handled again, which does no harm.
                self._connection.execute(text("SET synchronous_commit = off"))
            self._connection.execute(text("SELECT pg_advisory_xact_lock(hashtext('jazu inbox'))"))
            if finished:
                self._connection.execute(_FINISH, {"ids": list(finished)})
            rows = self._connection.execute(_CLAIM, {"owner": self._owner, "busy": list(busy), "most": most}).all()
            self._connection.commit()
        except BaseException:
            self.close()
            raise
        return [Claim(**row._asdict()) for row in rows]

    def close(self) -> None:
        if self._connection is not None:
            self._connection.invalidate()  # back in the pool, it would keep its lock
            self._connection.close()
            self._connection = None
