"""Regions that are left out of pages. A page shows them blank at once; its crops follow."""

import json
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, select, text, update

from jazu.core.pages.boxes import FormRegion
from jazu.images.crop_image import CropImage
from jazu.store.pages.pages import FORM_REGIONS
from jazu.store.settings import store_setting
from jazu.store.tables import crop_images, crops, pages


def lock_form_regions(connection: Connection, *, shared: bool = False) -> None:
    """Whoever adds a page shares it, so that no page slips in between a change and its effect."""
    connection.execute(text(f"SELECT pg_advisory_xact_lock{'_shared' * shared}(hashtext('jazu regions'))"))


def store_form_regions(connection: Connection, regions: Sequence[FormRegion]) -> None:
    store_setting(connection, FORM_REGIONS, json.dumps([vars(region) for region in regions]))


def add_region(
    connection: Connection,
    region: Sequence[float],
    *,
    page_id: int | None = None,
    document_id: int | None = None,
    page_number: int | None = None,
) -> None:
    """To every page that fits, and lacks it."""
    adding = text("""
        UPDATE pages SET left_out = left_out || CAST(:new AS jsonb),
            new_regions = coalesce(new_regions, '[]') || CAST(:new AS jsonb)
        WHERE id = coalesce(:page, id) AND document_id = coalesce(:document, document_id)
            AND number = coalesce(:number, number)
            AND NOT EXISTS (SELECT FROM jsonb_array_elements(left_out) old WHERE old = CAST(:new AS jsonb) -> 0)""")
    values = {"page": page_id, "document": document_id, "number": page_number}
    connection.execute(adding, values | {"new": json.dumps([list(region)])})


def keep_regions(connection: Connection, page_id: int, regions: Sequence[Sequence[float]]) -> None:
    connection.execute(update(pages).where(pages.c.id == page_id).values(left_out=regions))


def pages_with_new_regions(connection: Connection, most: int | None) -> list[int]:
    return list(connection.scalars(select(pages.c.id).where(pages.c.new_regions.is_not(None)).limit(most)))


def lock_every_crop(connection: Connection, page_id: int) -> Sequence[Row[Any]]:
    """Rows of (id, box, status), of the replaced crops too."""
    query = text("SELECT id, box, status FROM crops WHERE page_id = :page ORDER BY id FOR NO KEY UPDATE")
    return connection.execute(query, {"page": page_id}).all()


def lock_ready_copies(connection: Connection, crop_ids: Sequence[int]) -> list[int]:
    """The crops with no page that have the same images, as an imported export of this project has."""
    query = text("""SELECT id FROM crops WHERE page_id IS NULL AND status <> 'replaced'
        AND fingerprint IN (SELECT fingerprint FROM crops WHERE id = ANY(:crops)) ORDER BY id FOR NO KEY UPDATE""")
    return list(connection.scalars(query, {"crops": list(crop_ids)})) if crop_ids else []


def mark_left_out(connection: Connection, page_id: int, crop_ids: Sequence[int]) -> None:
    connection.execute(update(crops).where(crops.c.id.in_(crop_ids)).values(is_left_out=True, reading=None))
    connection.execute(update(pages).where(pages.c.id == page_id).values(new_regions=None))


def replace_crop_image(connection: Connection, crop_id: int, image: CropImage) -> None:
    """The fingerprint stays, as the crop's split may rest on it."""
    connection.execute(update(crop_images).where(crop_images.c.crop_id == crop_id).values(jpeg=image.jpeg))
    connection.execute(update(crops).where(crops.c.id == crop_id).values(width=image.width, height=image.height))
    connection.execute(text("DELETE FROM telegram_files WHERE crop_id = :crop"), {"crop": crop_id})
