"""Documents, and the changes to a whole one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, text, update

from jazu.core.volunteers.reputation import Mark
from jazu.store.consensus.progress import DELETED
from jazu.store.tables import documents

IN_ORDER = "coalesce(d.position, d.id), d.id"
_SELECT = f"""
    SELECT d.*, facts.* FROM (SELECT *, row_number() OVER (ORDER BY {IN_ORDER}) AS place FROM documents d) d,
        LATERAL (SELECT count(*) AS pages, coalesce(sum(crop_count), 0) AS crops,
            (array_agg(id ORDER BY number))[1] AS first_page FROM pages WHERE document_id = d.id) facts"""
_PAGES = "SELECT id FROM pages WHERE document_id = :id"
_CROPS = f"SELECT id FROM crops WHERE page_id IN ({_PAGES})"


@dataclass(frozen=True)
class Contents:
    pages: int
    crops: int
    answers: int
    labels: int


def listed(connection: Connection, most: int, offset: int, search: str = "") -> Sequence[Row[Any]]:
    query = text(f"""{_SELECT} WHERE d.id IN (
        SELECT id FROM documents d WHERE strpos(concat_ws(' ', name, path, writer), :search) > 0
        ORDER BY {IN_ORDER} LIMIT :most OFFSET :offset) ORDER BY place""")
    return connection.execute(query, {"most": most, "offset": offset, "search": search}).all()


def document(connection: Connection, document_id: int) -> Row[Any] | None:
    return connection.execute(text(f"{_SELECT} WHERE d.id = :id"), {"id": document_id}).first()


def pages_of(connection: Connection, document_id: int) -> Sequence[Row[Any]]:
    query = text("SELECT id, number, crop_count FROM pages WHERE document_id = :id ORDER BY number")
    return connection.execute(query, {"id": document_id}).all()


def pages_in_order(connection: Connection) -> Sequence[Row[Any]]:
    """Rows of (id, number, document id, path, the document's last page number)."""
    query = text(f"""
        SELECT p.id, p.number, p.document_id, d.path, max(p.number) OVER (PARTITION BY d.id) AS last_number
        FROM pages p JOIN documents d ON d.id = p.document_id ORDER BY {IN_ORDER}, p.number""")
    return connection.execute(query).all()


def contents(connection: Connection, document_id: int) -> Contents:
    query = text("""
        SELECT count(DISTINCT p.id), count(c.id) FILTER (WHERE status <> 'replaced'),
            coalesce(sum((SELECT count(*) FROM answers WHERE crop_id = c.id AND withdrawn_at IS NULL)), 0), count(label)
        FROM pages p LEFT JOIN crops c ON c.page_id = p.id WHERE document_id = :id""")
    return Contents(*map(int, connection.execute(query, {"id": document_id}).one()))


def change(connection: Connection, document_id: int, /, **values: object) -> None:
    connection.execute(update(documents).where(documents.c.id == document_id).values(**values))


def move(connection: Connection, document_id: int, place: int) -> None:
    """Places count from 1. No position ends up above the highest id, so a new document still comes last."""
    connection.execute(text("SELECT pg_advisory_xact_lock(hashtext('jazu documents'))"))
    moving = text(f"""
        WITH others AS (SELECT id, row_number() OVER (ORDER BY {IN_ORDER}) AS place FROM documents d WHERE id <> :id),
        placed AS (SELECT id, place + CAST(place >= :place AS int) AS place FROM others
            UNION ALL SELECT :id, least(:place, (SELECT count(*) FROM documents)))
        UPDATE documents d SET position = place FROM placed
        WHERE d.id = placed.id AND position IS DISTINCT FROM place""")
    connection.execute(moving, {"id": document_id, "place": max(1, place)})


def set_paused(connection: Connection, document_id: int, paused: bool) -> None:
    _lock(connection, document_id)
    change(connection, document_id, paused=paused)
    pausing = f"""UPDATE queue SET paused = :paused,
        position = CASE WHEN started THEN extract(epoch FROM now()) ELSE position END
        WHERE crop_id IN ({_CROPS}) AND paused <> :paused"""
    connection.execute(text(pausing), {"id": document_id, "paused": paused})


def serve_first(connection: Connection, document_id: int) -> None:
    """A negative position comes before all others, and no reading changes it."""
    _lock(connection, document_id)
    hurrying = f"""UPDATE queue SET position = random() - extract(epoch FROM now())
        WHERE crop_id IN ({_CROPS}) AND NOT started"""
    connection.execute(text(hurrying), {"id": document_id})


def delete(connection: Connection, document_id: int) -> None:
    _lock(connection, document_id, "UPDATE")
    counting = f"""
        INSERT INTO settings SELECT :deleted, count(*) FROM answers
        WHERE crop_id IN ({_CROPS}) AND marks & {int(Mark.SENT)} <> 0
        ON CONFLICT (name) DO UPDATE SET value = CAST(settings.value AS bigint) + CAST(excluded.value AS bigint)"""
    of_crops = ("task_items", "answers", "decisions", "stale_crops", "telegram_files", "shown_photos")
    for statement in (
        counting,
        *(f"DELETE FROM {table} WHERE crop_id IN ({_CROPS})" for table in of_crops),
        *(f"DELETE FROM {table} WHERE page_id IN ({_PAGES})" for table in ("crops", "page_splits")),
        "DELETE FROM pages WHERE document_id = :id",
        "DELETE FROM documents WHERE id = :id",
    ):
        connection.execute(text(statement), {"id": document_id, "deleted": DELETED})


def _lock(connection: Connection, document_id: int, strength: str = "NO KEY UPDATE") -> None:
    for rows in (_PAGES, _CROPS):
        connection.execute(text(f"{rows} ORDER BY id FOR {strength}"), {"id": document_id})
