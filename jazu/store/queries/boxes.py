"""Pages as a maintainer sees them."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, select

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
