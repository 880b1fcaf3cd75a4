"""Counts for the campaign. None of them reads the crops or the answers, so all stay quick."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection, text

from jazu.core.consensus.labels import Audit
from jazu.core.consensus.rules import Status
from jazu.core.volunteers.reputation import special_share_of

DELETED = "answers deleted"  # a setting: volunteers keep the credit for answers to a deleted document


@dataclass(frozen=True)
class Progress:
    pages: int
    crops: int
    answers: int
    pending: int
    accepted: int
    review: int
    rejected: int


def campaign_progress(connection: Connection) -> Progress:
    counting = text("""
        SELECT key, sum(change) FROM tallies WHERE kind = 'status' GROUP BY key
        UNION ALL SELECT 'pages', count(*) FROM pages UNION ALL SELECT 'answers', sum(sent) FROM records
        UNION ALL SELECT 'deleted', CAST(value AS bigint) FROM settings WHERE name = :deleted""")
    counts = Counter({key: int(count or 0) for key, count in connection.execute(counting, {"deleted": DELETED})})
    by_status = [counts[status] for status in Status]
    return Progress(counts["pages"], sum(by_status), counts["answers"] - counts["deleted"], *by_status)


def seconds_since_newest_crop(connection: Connection) -> float:
    asking = text("SELECT extract(epoch FROM now() - created_at) FROM crops ORDER BY id DESC LIMIT 1")
    return float(connection.scalar(asking) or 0)


def character_counts(connection: Connection) -> Counter[str]:
    """Over all accepted labels."""
    rows = connection.execute(text("SELECT key, sum(change) FROM tallies WHERE kind = 'character' GROUP BY key"))
    return Counter({character: int(count) for character, count in rows if count})


def special_share(connection: Connection) -> float:
    """Of all typed answers, the share with a special letter."""
    counting = text(
        "SELECT coalesce(sum(special_typed), 0), coalesce(sum(small_starts + capital_starts), 0) FROM records"
    )
    special, typed = connection.execute(counting).one()
    return special_share_of(int(special), int(typed))


def agreement(connection: Connection) -> float | None:
    """Of the answers whose crops are decided, the share that matches the verdict."""
    return connection.scalar(text("SELECT CAST(sum(accepted) AS float) / nullif(sum(checked), 0) FROM records"))


def audit(connection: Connection) -> Audit:
    counting = text("""SELECT count(*), count(*) FILTER (WHERE label = audited_label) FROM decisions
        WHERE audited_label <> '' AND undone_at IS NULL""")
    return Audit(*connection.execute(counting).one())


def audit_of_rejections(connection: Connection) -> Audit:
    counting = text("""SELECT count(*), count(*) FILTER (WHERE label IS NULL) FROM decisions
        WHERE audited_label = '' AND undone_at IS NULL""")
    return Audit(*connection.execute(counting).one())


def answers_by_day(connection: Connection, days: int) -> dict[date, int]:
    counting = text("""
        SELECT current_date - ago, (SELECT coalesce(sum(sent), 0) FROM daily_scores WHERE day = current_date - ago)
        FROM generate_series(:days - 1, 0, -1) ago""")
    return {day: int(count) for day, count in connection.execute(counting, {"days": days})}


@dataclass(frozen=True)
class SetAside:
    pieces: int
    sample_settled: int  # a sample goes to volunteers all the same
    sample_words: int


def set_aside(connection: Connection) -> SetAside:
    counting = text("""
        SELECT (SELECT coalesce(sum(jsonb_array_length(set_aside)), 0) FROM pages),
            count(*) FILTER (WHERE status IN ('accepted', 'rejected')), count(*) FILTER (WHERE status = 'accepted')
        FROM crops WHERE origin = 'sample' """)
    return SetAside(*connection.execute(counting).one())


def held_pages(connection: Connection) -> int:
    return connection.execute(text("SELECT count(*) FROM pages WHERE held")).scalar_one()
