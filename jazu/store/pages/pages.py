"""Pages with their crops."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, func, select, text, update
from sqlalchemy.dialects.postgresql import insert

from jazu.core.consensus.rules import Rule, Status
from jazu.core.pages.boxes import FormRegion, NewCrop, NewPage, Rectangle
from jazu.store.settings import setting
from jazu.store.tables import crop_images, crops, documents, page_images, pages
from jazu.store.tasks import queue

FORM_REGIONS = "form regions"  # the setting's name
_PAGES = select(pages, documents.c.path, documents.c.name, documents.c.paused).join(documents)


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


def form_regions(connection: Connection) -> list[FormRegion]:
    stored = setting(connection, FORM_REGIONS)
    return [FormRegion(**fields) for fields in json.loads(stored or "[]")]


def neighbours(connection: Connection, page_id: int) -> tuple[int | None, int | None]:
    """The pages before and after it, in the order of the documents."""
    query = text("""
        SELECT before, after FROM (
            SELECT p.id, lag(p.id) OVER reading AS before, lead(p.id) OVER reading AS after
            FROM pages p JOIN documents d ON d.id = p.document_id
            WINDOW reading AS (ORDER BY coalesce(d.position, d.id), d.id, p.number)) placed WHERE id = :page""")
    before, after = connection.execute(query, {"page": page_id}).first() or (None, None)
    return before, after


def first_page_id(connection: Connection) -> int:
    return connection.scalar(text("SELECT min(id) FROM pages")) or 0


class StoredPage(NamedTuple):
    id: int
    has_same_pixels: bool  # an earlier release may have opened the file differently


def stored_pages(connection: Connection, file_hash: str) -> dict[int, Row[Any]]:
    """The id and the left-out regions of each page of that file, by page number."""
    query = select(pages.c.number, pages.c.id, pages.c.left_out).join(documents)
    return {row.number: row for row in connection.execute(query.where(documents.c.file_hash == file_hash))}


def set_writer(connection: Connection, file_hash: str, writer: str) -> None:
    connection.execute(update(documents).where(documents.c.file_hash == file_hash).values(writer=writer))


def add_page(connection: Connection, page: NewPage, *, writer: str | None = None, hold: bool = False) -> int | None:
    """Store the page and all its crops, and return its id. If the project has that page, the caller rolls back."""
    document = insert(documents).values(path=page.path, file_hash=page.file_hash, writer=writer)
    connection.execute(document.on_conflict_do_nothing())
    adding = insert(pages).values(
        document_id=_document_id(connection, page),
        number=page.number,
        content_hash=page.content_hash,
        width=page.width,
        height=page.height,
        left_out=page.left_out,
        set_aside=page.set_aside,
        held=hold,
    )
    page_id = connection.scalar(adding.on_conflict_do_nothing().returning(pages.c.id))
    if page_id is None:
        return None
    connection.execute(insert(page_images).values(page_id=page_id, jpeg=page.jpeg))
    add_crops(connection, page_id, page.crops)
    return int(page_id)


def lock_stored_page(connection: Connection, page: NewPage) -> StoredPage:
    same_place = (pages.c.document_id == _document_id(connection, page)) & (pages.c.number == page.number)
    same_page = (pages.c.content_hash == page.content_hash) | same_place
    finding = select(pages.c.id, pages.c.content_hash == page.content_hash).where(same_page)
    best = finding.order_by(pages.c.content_hash != page.content_hash).limit(1)
    return StoredPage(*connection.execute(best.with_for_update()).one())


def delete_untouched_crops(connection: Connection, page_id: int) -> list[Rectangle]:
    """Make room for a stored page's new crops. Return the boxes of those that somebody worked on."""
    on_page = crops.c.page_id == page_id
    # Lock first, so that the deletion sees every lease and answer that got in before it.
    connection.execute(select(crops.c.id).where(on_page).with_for_update())
    deleting = text("""
        DELETE FROM crops c WHERE page_id = :page AND replaces IS NULL AND status <> 'replaced'
            AND NOT EXISTS (SELECT FROM answers WHERE crop_id = c.id)
            AND NOT EXISTS (SELECT FROM decisions WHERE crop_id = c.id)
            AND NOT EXISTS (SELECT FROM task_items WHERE crop_id = c.id)
            AND NOT EXISTS (SELECT FROM crops WHERE page_id = :page AND c.id = ANY(replaces))""")
    connection.execute(deleting, {"page": page_id})
    return list(connection.scalars(select(crops.c.box).where(on_page)))


def add_crops(
    connection: Connection, page_id: int, new_crops: list[NewCrop], *, first_in_queue: bool = False
) -> list[int]:
    is_held = connection.execute(select(pages.c.held).where(pages.c.id == page_id)).scalar_one()
    rows = [
        {
            "line_number": crop.line_number,
            "box": list(crop.box),
            "replaces": crop.replaces,
            "origin": crop.origin,
            "width": crop.image.width,
            "height": crop.image.height,
            "fingerprint": crop.image.fingerprint,
        }
        for crop in new_crops
    ]
    adding = insert(crops).values(page_id=page_id, status=Status.PENDING, rule=Rule.WAITING)
    ids = list(connection.scalars(adding.returning(crops.c.id, sort_by_parameter_order=True), rows)) if rows else []
    if ids:
        images = [{"crop_id": crop_id, "jpeg": crop.image.jpeg} for crop_id, crop in zip(ids, new_crops, strict=True)]
        connection.execute(insert(crop_images), images)
        queue.add(connection, ids, hold=is_held, first=first_in_queue)
    count_crops(connection, page_id)
    return ids


def store_set_aside(connection: Connection, page_id: int, boxes: Sequence[Rectangle]) -> None:
    connection.execute(update(pages).where(pages.c.id == page_id).values(set_aside=boxes))


def lock_page_of(connection: Connection, crop_id: int) -> None:
    page_id = select(crops.c.page_id).where(crops.c.id == crop_id).scalar_subquery()
    connection.execute(select(pages.c.id).where(pages.c.id == page_id).with_for_update(key_share=True))


def replace_image(connection: Connection, page_id: int, page: NewPage) -> None:
    values = {"content_hash": page.content_hash, "width": page.width, "height": page.height}
    connection.execute(update(pages).where(pages.c.id == page_id).values(values))
    connection.execute(update(page_images).where(page_images.c.page_id == page_id).values(jpeg=page.jpeg))


def _document_id(connection: Connection, page: NewPage) -> int | None:
    return connection.scalar(select(documents.c.id).where(documents.c.file_hash == page.file_hash))


def mark_replaced(connection: Connection, crop_ids: Sequence[int]) -> None:
    """Their answers stay with them."""
    values = {"status": "replaced", "label": None, "is_control": False, "by_older_rules": False}
    connection.execute(update(crops).where(crops.c.id.in_(crop_ids)).values(values))
    queue.remove(connection, crop_ids)


def retire(connection: Connection, crop_ids: list[int]) -> None:
    mark_replaced(connection, crop_ids)
    marking = "INSERT INTO stale_crops SELECT unnest(CAST(:ids AS bigint[])) ON CONFLICT DO NOTHING"
    connection.execute(text(marking), {"ids": sorted(crop_ids)})


def settle_cut_reports(connection: Connection, page_id: int) -> None:
    connection.execute(update(pages).where(pages.c.id == page_id).values(cut_reports=0))


def count_crops(connection: Connection, page_id: int) -> None:
    live = select(func.count()).where(crops.c.page_id == page_id, crops.c.status != "replaced").scalar_subquery()
    connection.execute(update(pages).where(pages.c.id == page_id).values(crop_count=live))


def release(connection: Connection, page_id: int | None = None) -> int:
    """Let volunteers have a held page, or all of them. Return how many pages that was."""
    releasing = text("UPDATE pages SET held = false WHERE held AND id = coalesce(:page, id) RETURNING id")
    page_ids = connection.scalars(releasing, {"page": page_id}).all()
    queue.release_held(connection, page_ids)
    return len(page_ids)
