"""Stores imported crops, and what a model's reading changes."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, text

from jazu.core.label import Label
from jazu.core.priority import LONGEST_DELAY_SECONDS
from jazu.images.crop_image import CropImage


def unread(connection: Connection, after: int, most: int) -> Sequence[Row[Any]]:
    """Rows of (id, label, rule) for the untouched and the accepted crops."""
    query = text("""SELECT id, label, rule FROM crops
        WHERE id > :after AND (label IS NOT NULL OR status = 'pending' AND NOT started) ORDER BY id LIMIT :most""")
    return connection.execute(query, {"after": after, "most": most}).all()


def store_readings(connection: Connection, rows: list[tuple[int, float, float | None]]) -> None:
    """Rows of (id, share of the delay, doubt in the label). A crop that is in use just now is passed over."""
    storing = text(f"""
        WITH new AS (SELECT * FROM unnest(CAST(:ids AS bigint[]), CAST(:shares AS float[]), CAST(:doubts AS float[]))
            AS new (id, share, doubt)),
        free AS (SELECT id FROM crops WHERE id = ANY(CAST(:ids AS bigint[])) FOR NO KEY UPDATE SKIP LOCKED)
        UPDATE crops c SET doubt = new.doubt, queue_position = CASE WHEN started THEN queue_position
            ELSE extract(epoch FROM created_at) + {LONGEST_DELAY_SECONDS} * new.share * random() END
        FROM new JOIN free USING (id) WHERE c.id = new.id""")
    ids, shares, doubts = map(list, zip(*rows, strict=True))
    connection.execute(storing, {"ids": ids, "shares": shares, "doubts": doubts})


def import_label(connection: Connection, image: CropImage, label: Label) -> str | None:
    """Store the crop as accepted. If the project has that image with a label, return that label instead."""
    known = text("""SELECT coalesce(given_label, label) FROM crops WHERE fingerprint = :fingerprint
        AND (label IS NOT NULL OR page_id IS NULL) ORDER BY label = :text DESC LIMIT 1""")
    adding = text("""
        WITH added AS (
            INSERT INTO crops (width, height, fingerprint, status, rule, label, given_label, given_split, writer,
                readers, confidence, by_model, by_maintainer, is_control, decided_at)
            VALUES (:width, :height, :fingerprint, 'accepted', 'imported', :text, :text, :given_split, :writer,
                :readers, :confidence, :by_model, :by_maintainer, true, now())
            ON CONFLICT DO NOTHING RETURNING id)
        INSERT INTO crop_images SELECT id, :jpeg FROM added RETURNING crop_id""")
    values = label._asdict() | vars(image)
    if (present := connection.scalar(known, values)) is None and connection.scalar(adding, values):
        return None
    return str(present or connection.scalar(known, values))
