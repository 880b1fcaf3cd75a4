"""What is shown of a crop."""

from typing import Any

from sqlalchemy import Connection, Row, text

from jazu.images.crop_image import CropImage
from jazu.store.prepared import Prepared

_IMAGE = Prepared("""SELECT jpeg, width, height
    FROM crops JOIN crop_images ON crop_id = id WHERE id = :crop""")


def image_of(connection: Connection, crop_id: int) -> CropImage | None:
    row = _IMAGE.first(connection, crop=crop_id)
    return CropImage(bytes(row.jpeg), row.width, row.height) if row else None


def images_of(connection: Connection, crop_ids: list[int]) -> dict[int, CropImage]:
    query = text("""SELECT id, jpeg, width, height FROM crops JOIN crop_images ON crop_id = id
        WHERE id = ANY(CAST(:ids AS bigint[])) AND crop_id = ANY(CAST(:ids AS bigint[]))""")
    rows = connection.execute(query, {"ids": crop_ids})
    return {crop_id: CropImage(bytes(jpeg), width, height) for crop_id, jpeg, width, height in rows}


def surroundings(connection: Connection, crop_id: int) -> Row[Any] | None:
    """A row of (page jpeg, left-out regions, the crop's box, the boxes of its line); None for an imported crop."""
    query = text("""
        SELECT i.jpeg, p.left_out, c.box, ARRAY(
            SELECT box FROM crops WHERE page_id = c.page_id AND line_number = c.line_number) AS line
        FROM crops c JOIN pages p ON p.id = c.page_id JOIN page_images i ON i.page_id = p.id WHERE c.id = :crop""")
    return connection.execute(query, {"crop": crop_id}).first()
