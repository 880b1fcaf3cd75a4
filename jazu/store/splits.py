"""The split of each page under each plan that was ever used. A row is never changed."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, insert, text

from jazu.store.tables import page_splits


def lock_splits(connection: Connection) -> None:
    connection.execute(text("SELECT pg_advisory_xact_lock(hashtext('jazu splits'))"))


def pages_with_splits(connection: Connection, plan: str) -> Sequence[Row[Any]]:
    """Rows of (id, content hash, document, writer, crops, split)."""
    query = text("""
        SELECT p.id, p.content_hash, d.file_hash AS document, d.writer, p.crop_count AS crops, s.split
        FROM pages p JOIN documents d ON d.id = p.document_id LEFT JOIN page_splits s ON s.page_id = p.id
            AND s.plan = :plan
        ORDER BY p.id""")
    return connection.execute(query, {"plan": plan}).all()


def store_splits(connection: Connection, plan: str, splits: dict[int, str]) -> None:
    if splits:
        rows = [{"plan": plan, "page_id": page_id, "split": split} for page_id, split in splits.items()]
        connection.execute(insert(page_splits), rows)


def identical_crops(connection: Connection) -> list[list[Row[Any]]]:
    """Each set of crops with one image, oldest first, as rows of (id, page id, fingerprint, given split, writer)."""
    query = text("""
        SELECT id, page_id, fingerprint, given_split, writer FROM crops WHERE status <> 'replaced' AND fingerprint IN (
            SELECT fingerprint FROM crops GROUP BY fingerprint HAVING count(*) > 1) ORDER BY id""")
    sets: dict[str, list[Row[Any]]] = {}
    for row in connection.execute(query):
        sets.setdefault(row.fingerprint, []).append(row)
    return list(sets.values())


def page_count(connection: Connection) -> int:
    return int(connection.execute(text("SELECT count(*) FROM pages")).scalar_one())
