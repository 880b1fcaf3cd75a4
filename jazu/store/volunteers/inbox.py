"""Telegram updates, from before Telegram is told that they arrived until they are handled."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, text

from jazu.store.postgres.database import hold_open
from jazu.store.postgres.prepared import Prepared

MOST_WAITING_FROM_ONE_CHAT = 100  # more is a flood, and is dropped, unless a maintainer sends it
_OWNERS = "hashtext('jazu inbox owners')"
_STORE = Prepared(f"""
    INSERT INTO inbox (key, sender, payload) SELECT key, sender, payload FROM (
        SELECT *, row_number() OVER (PARTITION BY sender ORDER BY place) AS nth
        FROM unnest(CAST(:keys AS text[]), CAST(:senders AS bigint[]), CAST(:payloads AS text[]))
            WITH ORDINALITY new (key, sender, payload, place)) new
    WHERE sender = ANY(CAST(:trusted AS bigint[]))
        OR nth + (SELECT count(*) FROM inbox WHERE sender = new.sender AND payload IS NOT NULL)
            <= {MOST_WAITING_FROM_ONE_CHAT}
    ORDER BY place ON CONFLICT DO NOTHING""")
_LOCK = Prepared("SELECT pg_advisory_xact_lock(hashtext('jazu inbox'))")
_FINISH = Prepared("UPDATE inbox SET payload = NULL, sender = NULL WHERE id = ANY(CAST(:ids AS bigint[]))")
# Only the oldest update of each chat can be claimed, and only if its last owner is gone.
_CLAIM = Prepared(f"""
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
    language: str | None = None  # the sender's, for an apology if it cannot be stored


@dataclass(frozen=True)
class Claim:
    id: int
    payload: str
    attempts: int
    more_waiting: bool


def waiting_count(connection: Connection) -> int:
    return connection.execute(text("SELECT count(*) FROM inbox WHERE payload IS NOT NULL")).scalar_one()


def is_waiting_from(connection: Connection, sender: int) -> bool:
    query = text("SELECT EXISTS (SELECT FROM inbox WHERE payload IS NOT NULL AND sender = :sender)")
    return bool(connection.scalar(query, {"sender": sender}))


def add(connection: Connection, arrivals: Sequence[Arrival], trusted: Collection[int]) -> None:
    columns = {f"{name}s": [getattr(arrival, name) for arrival in arrivals] for name in ("key", "sender", "payload")}
    _STORE.run(connection, **columns, trusted=list(trusted))


def become_owner(holder: Connection, owner: int) -> None:
    """The owner's claims hold for as long as this transaction does."""
    hold_open(holder)
    holder.execute(text(f"SELECT pg_advisory_xact_lock({_OWNERS}, :owner)"), {"owner": owner})


def lock_inbox(connection: Connection) -> None:
    _LOCK.run(connection)


def finish(connection: Connection, update_ids: Collection[int]) -> None:
    _FINISH.run(connection, ids=list(update_ids))


def claim(connection: Connection, owner: int, busy: Collection[int], most: int) -> list[Claim]:
    rows = _CLAIM.run(connection, owner=owner, busy=list(busy), most=most)
    return [Claim(**row._asdict()) for row in rows]
