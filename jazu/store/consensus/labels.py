"""Accepted labels, the answers behind them, and the crops that have none yet."""

from collections import Counter
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from sqlalchemy import Connection, text

from jazu.core.consensus.labels import Label, UnlabelledCrop

_STREAM_ROWS = 1000
_COLUMNS = """id, label, fingerprint, page_id, given_split, writer, readers, confidence, by_model, by_maintainer,
    model_decided, given_label IS NOT NULL, NOT by_maintainer AND (readers = 1 OR rule = 'one_reader_and_model')"""

_FILTERED = """label IS NOT NULL
    AND (:min_confidence IS NULL OR coalesce(confidence, 1) >= :min_confidence)
    AND (:since IS NULL OR decided_at >= :since) AND (:before IS NULL OR decided_at < :before)
    AND NOT (:human_only AND (model_decided OR by_model AND readers < 2))"""


@dataclass(frozen=True)
class LabelFilter:
    min_confidence: float | None = None
    since: datetime | None = None
    before: datetime | None = None
    human_only: bool = False


def _stream(connection: Connection, query: str, values: dict[str, Any]) -> Iterator[Any]:
    with connection.execute(text(query).execution_options(yield_per=_STREAM_ROWS), values) as rows:
        yield from rows


def stream_labels(
    connection: Connection,
    wanted: LabelFilter | None = None,
    *,
    order: Literal["id", "page_id, id", "decided_at DESC"] = "id",
) -> Generator[Label, None, None]:
    query = f"SELECT {_COLUMNS} FROM crops WHERE {_FILTERED} ORDER BY {order}"
    for row in _stream(connection, query, vars(wanted or LabelFilter())):
        yield Label._make(row)


def stream_in_reading_order(connection: Connection, wanted: LabelFilter) -> Iterator[tuple[Label, int, int, list[int]]]:
    """Each label with its line, its number among that line's words, and the volunteers who answered."""
    query = f"""
        SELECT {_COLUMNS}, line_number, number, ARRAY(
            SELECT volunteer_id FROM answers WHERE withdrawn_at IS NULL AND NOT is_control
                AND crop_id = CASE WHEN rule = 'split' THEN replaces[1] ELSE words.id END)
        FROM (SELECT *, row_number() OVER (PARTITION BY page_id, line_number ORDER BY box[1], id) AS number FROM crops
            WHERE label IS NOT NULL OR status IN ('pending', 'review') AND origin IS DISTINCT FROM 'join'
                OR status = 'rejected' AND cut_reported) words
        WHERE {_FILTERED} ORDER BY page_id, line_number, number"""
    for *label, line, number, volunteers in _stream(connection, query, vars(wanted)):
        yield Label._make(label), line, number, volunteers


def people_behind_volunteers(connection: Connection) -> dict[int, int]:
    """One person may have had several names. The banned are left out, as their answers are."""
    query = text("SELECT id, coalesce(person, id) FROM volunteers WHERE standing <> 'banned'")
    return dict(map(tuple, connection.execute(query)))


def fingerprints_on(connection: Connection, page_ids: list[int]) -> Iterator[tuple[str, int]]:
    """Of every crop that those pages ever had, with its page."""
    query = "SELECT fingerprint, page_id FROM crops WHERE page_id = ANY(CAST(:pages AS bigint[]))"
    return map(tuple, _stream(connection, query, {"pages": page_ids}))


def reported_as_badly_cut(connection: Connection, page_id: int) -> set[int]:
    return set(
        connection.scalars(text("SELECT id FROM crops WHERE page_id = :page AND cut_reported"), {"page": page_id})
    )


def passing_on_page(connection: Connection, page_id: int, wanted: LabelFilter) -> set[int]:
    query = text(f"SELECT id FROM crops WHERE page_id = :page AND {_FILTERED}")
    return set(connection.scalars(query, vars(wanted) | {"page": page_id}))


def unlabelled_crops(connection: Connection, most: int) -> list[UnlabelledCrop]:
    """In a random but lasting order. What was found to be no word is left out."""
    query = text("""SELECT id, fingerprint, page_id, given_split, writer FROM crops
        WHERE status IN ('pending', 'review') ORDER BY random_rank LIMIT :most""")
    return [UnlabelledCrop._make(row) for row in connection.execute(query, {"most": most})]


def by_older_rules(connection: Connection, after: int, most: int) -> list[int]:
    query = text("SELECT id FROM crops WHERE by_older_rules AND id > :after ORDER BY id LIMIT :most")
    return list(connection.scalars(query, {"after": after, "most": most}))


def count_by_older_rules(connection: Connection) -> int:
    return connection.execute(text("SELECT count(*) FROM crops WHERE by_older_rules")).scalar_one()


def label_counts(connection: Connection) -> Counter[str]:
    rows = _stream(connection, "SELECT label, count(*) FROM crops WHERE label IS NOT NULL GROUP BY label", {})
    return Counter(dict(map(tuple, rows)))


def stream_answers(connection: Connection) -> Iterator[tuple[int, int, str | None, bool]]:
    """Standing answers as (crop, volunteer, raw text, is a control word). None is banned, or left out."""
    query = """SELECT crop_id, volunteer_id, raw_text, is_control FROM answers a JOIN volunteers v
        ON v.id = volunteer_id
        WHERE withdrawn_at IS NULL AND standing <> 'banned'
            AND crop_id NOT IN (SELECT id FROM crops WHERE is_left_out) ORDER BY crop_id, a.id"""
    return map(tuple, _stream(connection, query, {}))
