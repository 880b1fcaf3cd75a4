"""Stores crops that came ready cut, and what a model's reading changes."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, text

from jazu.core.priority import LONGEST_DELAY_SECONDS
from jazu.core.rules import VOLUNTEERS_TO_AGREE
from jazu.images.crop_image import CropImage
from jazu.store.tables import UNREAD


def unread(connection: Connection, after: int, most: int) -> Sequence[Row[Any]]:
    """Rows of (id, label, rule) for the crops that a new model has yet to read. After those, any with no reading."""
    newer = "id > :after AND status IN ('accepted', 'pending', 'review')"
    for wanted in (newer, UNREAD):
        query = text(f"SELECT id, label, rule FROM crops WHERE {wanted} ORDER BY id LIMIT :most")
        if rows := connection.execute(query, {"after": after, "most": most}).all():
            return rows
    return []


def store_readings(connection: Connection, rows: list[tuple[int, str | None, float, float | None]]) -> None:
    """Rows of (id, reading, share of the delay, doubt in the label). A crop that is in use just now is passed over."""
    storing = text(f"""
        WITH new AS (SELECT * FROM unnest(
            CAST(:ids AS bigint[]), CAST(:readings AS text[]), CAST(:shares AS float[]), CAST(:doubts AS float[]))
            AS new (id, reading, share, doubt)),
        free AS (SELECT id FROM crops WHERE id = ANY(CAST(:ids AS bigint[])) FOR NO KEY UPDATE SKIP LOCKED)
        UPDATE crops c SET doubt = new.doubt, reading = new.reading, queue_position = CASE
            WHEN started OR queue_position < 0 THEN queue_position
            ELSE extract(epoch FROM created_at) + {LONGEST_DELAY_SECONDS} * new.share * random() END
        FROM new JOIN free USING (id) WHERE c.id = new.id""")
    columns = map(list, zip(*rows, strict=True))
    connection.execute(storing, dict(zip(("ids", "readings", "shares", "doubts"), columns, strict=True)))


def add_word(connection: Connection, image: CropImage, writer: str | None, *, hold: bool) -> bool:
    """Store a crop that has neither a page nor a label. If the project has it, only name its writer."""
    adding = text(f"""
        WITH added AS (
            INSERT INTO crops (width, height, fingerprint, writer, status, rule, readers_wanted, queue_position)
            SELECT :width, :height, :fingerprint, :writer, 'pending', 'waiting', :wanted,
                extract(epoch FROM now()) + {LONGEST_DELAY_SECONDS} * random()
            WHERE NOT EXISTS (SELECT FROM crops WHERE fingerprint = :fingerprint
                AND (status <> 'replaced' OR is_left_out))
            ON CONFLICT DO NOTHING RETURNING id)
        INSERT INTO crop_images SELECT id, :jpeg FROM added RETURNING crop_id""")
    values = {"fingerprint": image.fingerprint, "writer": writer, "wanted": 0 if hold else VOLUNTEERS_TO_AGREE}
    is_new = connection.scalar(adding, vars(image) | values) is not None
    if writer and not is_new:
        naming = text("UPDATE crops SET writer = :writer WHERE fingerprint = :fingerprint AND page_id IS NULL")
        connection.execute(naming, values)
    return is_new


def release_words(connection: Connection) -> int:
    """Let volunteers have the held crops that have no page. Return how many that was."""
    releasing = text(f"""UPDATE crops SET readers_wanted = {VOLUNTEERS_TO_AGREE}
        WHERE page_id IS NULL AND status = 'pending' AND NOT started AND readers_wanted = 0""")
    return connection.execute(releasing).rowcount
