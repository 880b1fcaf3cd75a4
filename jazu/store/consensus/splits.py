"""The split of each page under each plan that was ever used. One that an export has shown never changes."""

from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import Connection, Row, text


def lock_splits(connection: Connection) -> None:
    connection.execute(text("SELECT pg_advisory_xact_lock(hashtext('jazu splits'))"))


def pages_with_splits(connection: Connection, plan: str) -> Sequence[Row[Any]]:
    """Rows of (id, content hash, document, writer, crops, split, published split)."""
    query = text("""
        SELECT p.id, p.content_hash, d.file_hash AS document, d.writer, p.crop_count AS crops, s.split,
            shown.split AS published
        FROM pages p JOIN documents d ON d.id = p.document_id
            LEFT JOIN page_splits s ON s.page_id = p.id AND s.plan = :plan
            LEFT JOIN published_splits shown ON shown.content = p.content_hash AND shown.plan = :plan
        ORDER BY p.id""")
    return connection.execute(query, {"plan": plan}).all()


def store_splits(connection: Connection, plan: str, splits: dict[int, str]) -> None:
    """A page that was deleted meanwhile is passed over."""
    storing = text("""
        INSERT INTO page_splits SELECT :plan, id, split
        FROM unnest(CAST(:pages AS bigint[]), CAST(:splits AS text[])) new (id, split) JOIN pages USING (id)
        ORDER BY id FOR KEY SHARE OF pages
        ON CONFLICT (plan, page_id) DO UPDATE SET split = excluded.split""")
    if splits:
        connection.execute(storing, {"plan": plan, "pages": list(splits), "splits": list(splits.values())})


def store_published(connection: Connection, plan: str, splits: dict[str, str]) -> None:
    storing = text("""INSERT INTO published_splits
        SELECT :plan, * FROM unnest(CAST(:contents AS text[]), CAST(:splits AS text[])) ON CONFLICT DO NOTHING""")
    connection.execute(storing, {"plan": plan, "contents": list(splits), "splits": list(splits.values())})


def writers_of_ready_crops(connection: Connection, plan: str) -> Sequence[Row[Any]]:
    """Distinct rows of (writer, given split, published split)."""
    query = text("""
        SELECT DISTINCT writer, given_split, split FROM crops
            LEFT JOIN published_splits ON content = fingerprint AND plan = :plan
        WHERE page_id IS NULL AND writer IS NOT NULL AND status <> 'replaced'""")
    return connection.execute(query, {"plan": plan}).all()


def published_ready_crops(connection: Connection, plan: str) -> Iterable[tuple[str, str]]:
    """Each one's fingerprint and split."""
    query = text("""SELECT fingerprint, split FROM published_splits JOIN crops ON content = fingerprint
        WHERE plan = :plan AND page_id IS NULL""")
    return map(tuple, connection.execute(query, {"plan": plan}))


def identical_crops(connection: Connection) -> list[list[Row[Any]]]:
    """Each set of crops with one image, oldest first, as rows of (id, page id, fingerprint, given split, writer)."""
    query = text("""
        SELECT id, page_id, fingerprint, given_split, writer FROM crops WHERE status <> 'replaced' AND fingerprint IN (
            SELECT fingerprint FROM crops GROUP BY fingerprint HAVING count(*) > 1) ORDER BY id""")
    sets: dict[str, list[Row[Any]]] = {}
    for row in connection.execute(query):
        sets.setdefault(row.fingerprint, []).append(row)
    return list(sets.values())


def pages_digest(connection: Connection) -> object:
    """It changes when a page comes or goes, or a document gets another writer."""
    query = text("""SELECT count(*), max(id), (SELECT sum(hashtext(id || ' ' || writer)) FROM documents) FROM pages""")
    return tuple(connection.execute(query).one())
