"""The running parts and their alerts, the last backup, and the rows that have served their time."""

import json
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import starmap

from sqlalchemy import Connection, text

from jazu.messages import from_stored, to_stored
from jazu.store.settings import setting

DEAD_AFTER_SECONDS = 20
ERROR_SHOWN_HOURS = 24
LAST_BACKUP = "last backup"  # the setting's name

# A part that has stopped reporting is no longer missed once another of its kind has taken over.
REPLACED = f"""p.seen_at < now() - interval '{DEAD_AFTER_SECONDS} seconds'
    AND EXISTS (SELECT FROM parts WHERE kind = p.kind AND created_at > p.seen_at)"""

CALM_MINUTES = 60  # a trouble that comes back after so long is news again
# Telegram keeps an update for a day, so an older one cannot come again.
KEPT_FOR = {
    "inbox": "3 days",
    "shown_photos": "7 days",
    "hints": "90 days",
    "forgotten": "30 days",
    "uploads": "90 days",
}
_FINISHED = {"inbox": "payload IS NULL", "uploads": "state <> 'waiting'"}


@dataclass(frozen=True)
class PartState:
    kind: str
    host: str
    is_down: bool  # it has failed, and is being started again
    is_silent: bool  # its process is gone, or hangs
    error: str | None  # the last, even if it runs again
    has_just_failed: bool

    @property
    def is_dead(self) -> bool:
        return self.is_down or self.is_silent


@dataclass(frozen=True)
class LastBackup:
    made_at: float
    place: str
    megabytes: float

    @property
    def hours_old(self) -> float:
        return max(0.0, time.time() - self.made_at) / 3600


def part_states(connection: Connection) -> list[PartState]:
    """Nobody could report while the database was away, so silence counts from its start."""
    query = text(f"""
        SELECT kind, host, is_down,
            greatest(seen_at, pg_postmaster_start_time()) < now() - interval '{DEAD_AFTER_SECONDS} seconds'
                OR seen_at < now() - interval '10 minutes',
            CASE WHEN is_down OR failed_at > now() - interval '{ERROR_SHOWN_HOURS} hours' THEN error END,
            coalesce(failed_at > now() - interval '5 minutes', false)
        FROM parts p WHERE NOT ({REPLACED}) ORDER BY kind, created_at""")
    return [
        replace(part, error=part.error and from_stored(part.error))
        for part in starmap(PartState, connection.execute(query))
    ]


def last_backup(connection: Connection) -> LastBackup | None:
    stored = setting(connection, LAST_BACKUP)
    return LastBackup(**json.loads(stored)) if stored else None


def beat(
    connection: Connection,
    part_id: str,
    kind: str,
    host: str,
    is_down: bool,
    error: str | None,
    failed_ago: float | None,
) -> None:
    beating = text("""
        INSERT INTO parts (id, kind, host, is_down, error, failed_at, seen_at)
        VALUES (:id, :kind, :host, :is_down, :error, now() - make_interval(secs => :ago), now())
        ON CONFLICT (id) DO UPDATE SET is_down = :is_down, error = :error, failed_at = excluded.failed_at,
            seen_at = now()""")
    values = {
        "id": part_id,
        "kind": kind,
        "host": host,
        "is_down": is_down,
        "error": error and to_stored(error),
        "ago": failed_ago,
    }
    connection.execute(beating, values)


def forget_part(connection: Connection, part_id: str) -> None:
    connection.execute(text("DELETE FROM parts WHERE id = :id"), {"id": part_id})


def forget_silent_parts(connection: Connection, *, only_replaced: bool) -> None:
    silent = REPLACED if only_replaced else f"seen_at < now() - interval '{DEAD_AFTER_SECONDS} seconds'"
    connection.execute(text(f"DELETE FROM parts p WHERE {silent}"))


def claim_alerts(connection: Connection, subjects: Sequence[str]) -> set[str]:
    """Of the present troubles, those that nobody has been told of."""
    connection.execute(text(f"DELETE FROM alerts WHERE seen_at < now() - interval '{CALM_MINUTES} minutes'"))
    claiming = text("""INSERT INTO alerts SELECT unnest(CAST(:subjects AS text[])), now()
        ON CONFLICT (subject) DO UPDATE SET seen_at = now() RETURNING subject, xmax = 0 AS is_new""")
    return {row.subject for row in connection.execute(claiming, {"subjects": sorted(set(subjects))}) if row.is_new}


def give_back_alerts(connection: Connection, subjects: Sequence[str]) -> None:
    connection.execute(text("DELETE FROM alerts WHERE subject = ANY(:subjects)"), {"subjects": list(subjects)})


def fold_tallies(connection: Connection) -> None:
    folding = """WITH old AS (DELETE FROM tallies WHERE pg_try_advisory_xact_lock(hashtext('jazu tallies')) RETURNING *)
        INSERT INTO tallies SELECT kind, key, sum(change) FROM old GROUP BY kind, key HAVING sum(change) <> 0"""
    if connection.scalar(text("SELECT count(*) > count(DISTINCT (kind, key)) + 100 FROM tallies")):
        connection.execute(text(folding))


def drop_old_rows(connection: Connection) -> None:
    for table, age in KEPT_FOR.items():
        handled = _FINISHED.get(table, "true")
        connection.execute(text(f"DELETE FROM {table} WHERE {handled} AND created_at < now() - interval '{age}'"))
    connection.execute(text("DELETE FROM send_turns WHERE key <> 0 AND free_at < extract(epoch FROM now())"))
