"""Pages as a maintainer sees and changes them."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, select, text, update

from jazu.core.verdicts import READERS_TO_AGREE
from jazu.store.tables import crops, documents, page_images, pages

_PAGES = select(pages, documents.c.path).join(documents)


def listed(connection: Connection, most: int, offset: int) -> Sequence[Row[Any]]:
    """Those reported as cut badly first, then those that are held, then the newest."""
    order = pages.c.cut_reports.desc(), pages.c.held.desc(), pages.c.id.desc()
    return connection.execute(_PAGES.order_by(*order).limit(most).offset(offset)).all()


def page(connection: Connection, page_id: int, *, lock: bool = False) -> Row[Any] | None:
    query = _PAGES.where(pages.c.id == page_id)
    return connection.execute(query.with_for_update(of=pages, key_share=True) if lock else query).first()


def page_jpeg(connection: Connection, page_id: int) -> bytes | None:
    return connection.scalar(select(page_images.c.jpeg).where(page_images.c.page_id == page_id))


def live_crops(connection: Connection, page_id: int, *, lock: bool = False) -> Sequence[Row[Any]]:
    columns = [crops.c[name] for name in ("id", "box", "line_number", "status", "label")]
    query = select(*columns).where(crops.c.page_id == page_id, crops.c.status != "replaced").order_by(crops.c.id)
    return connection.execute(query.with_for_update(key_share=True) if lock else query).all()


def retire(connection: Connection, page_id: int, crop_ids: list[int], left_out: Sequence[Sequence[float]]) -> None:
    """Saving a page also settles the reports that it was cut badly."""
    retiring = text("""
        WITH retired AS (UPDATE crops SET status = 'replaced', label = NULL, readers_wanted = 0, is_control = false
            WHERE id = ANY(CAST(:ids AS bigint[])) RETURNING id)
        INSERT INTO stale_crops SELECT id FROM retired ON CONFLICT DO NOTHING""")
    connection.execute(retiring, {"ids": crop_ids})
    connection.execute(update(pages).where(pages.c.id == page_id).values(left_out=left_out, cut_reports=0))


def release(connection: Connection, page_id: int | None = None) -> int:
    """Let volunteers have a held page, or all of them. Return how many pages that was."""
    releasing = text(f"""
        WITH released AS (UPDATE pages SET held = false WHERE held AND id = coalesce(:page, id) RETURNING id),
        asked AS (UPDATE crops SET readers_wanted = {READERS_TO_AGREE}
            WHERE page_id IN (SELECT id FROM released) AND status = 'pending' AND NOT started)
        SELECT count(*) FROM released""")
    return connection.execute(releasing, {"page": page_id}).scalar_one()
