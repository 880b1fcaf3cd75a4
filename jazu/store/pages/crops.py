"""Single crops: their images, the model's readings of them, and their repairs."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, select, text, update

from jazu.core.consensus.rules import Rule
from jazu.core.pages.repairs import PlacedCrop
from jazu.core.tasks.task import LONGEST_DELAY_SECONDS
from jazu.images.crop_image import CropImage
from jazu.store.postgres.prepared import Prepared
from jazu.store.tables import TO_REPAIR, UNREAD, crops
from jazu.store.tasks import queue

_IMAGE = Prepared("""SELECT jpeg, width, height
    FROM crops JOIN crop_images ON crop_id = id WHERE id = :crop""")


def image_of(connection: Connection, crop_id: int) -> CropImage | None:
    row = _IMAGE.run(connection, crop=crop_id).first()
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
        free AS (SELECT id FROM crops WHERE id = ANY(CAST(:ids AS bigint[])) FOR NO KEY UPDATE SKIP LOCKED),
        stored AS (UPDATE crops c SET doubt = new.doubt, reading = new.reading FROM new JOIN free USING (id)
            WHERE c.id = new.id RETURNING c.id, c.created_at, new.share)
        UPDATE queue SET position = extract(epoch FROM created_at) + {LONGEST_DELAY_SECONDS} * share * random()
        FROM stored WHERE crop_id = id AND NOT started AND position >= 0""")
    columns = map(list, zip(*rows, strict=True))
    connection.execute(storing, dict(zip(("ids", "readings", "shares", "doubts"), columns, strict=True)))


def add_word(connection: Connection, image: CropImage, writer: str | None, *, hold: bool) -> bool:
    """Store a crop that has neither a page nor a label. If the project has it, only name its writer."""
    adding = text("""
        WITH added AS (
            INSERT INTO crops (width, height, fingerprint, writer, status, rule)
            SELECT :width, :height, :fingerprint, :writer, 'pending', 'waiting'
            WHERE NOT EXISTS (SELECT FROM crops WHERE fingerprint = :fingerprint
                AND (status <> 'replaced' OR is_left_out))
            ON CONFLICT DO NOTHING RETURNING id)
        INSERT INTO crop_images SELECT id, :jpeg FROM added RETURNING crop_id""")
    values = {"fingerprint": image.fingerprint, "writer": writer}
    if crop_id := connection.scalar(adding, vars(image) | values):
        queue.add(connection, [crop_id], hold=hold)
    elif writer:
        naming = text("UPDATE crops SET writer = :writer WHERE fingerprint = :fingerprint AND page_id IS NULL")
        connection.execute(naming, values)
    return crop_id is not None


def due_for_repair(connection: Connection, most: int) -> list[tuple[int, int]]:
    """Each crop's id, and its page's."""
    query = select(crops.c.id, crops.c.page_id).where(text(TO_REPAIR)).order_by(crops.c.id).limit(most)
    return [(row.id, row.page_id) for row in connection.execute(query)]


def lock_crops_of(connection: Connection, page_id: int) -> list[PlacedCrop]:
    query = select(*(crops.c[name] for name in PlacedCrop.__annotations__)).order_by(crops.c.id)
    live = query.where(crops.c.page_id == page_id, crops.c.status != "replaced")
    return [PlacedCrop(*row) for row in connection.execute(live.with_for_update(key_share=True))]


def claim_repair(connection: Connection, crop_id: int) -> bool:
    """False if it is no longer due."""
    claiming = update(crops).where(crops.c.id == crop_id, text(TO_REPAIR)).values(repair_tried=True)
    return connection.execute(claiming).rowcount > 0


def hand_down_label(connection: Connection, whole_id: int, part_id: int, label: str) -> None:
    handing = text("""
        UPDATE crops part SET status = 'accepted', rule = :rule, label = :label,
            confidence = whole.confidence, readers = whole.readers, by_model = whole.by_model,
            model_decided = whole.model_decided, decided_at = now()
        FROM crops whole WHERE part.id = :part AND whole.id = :whole""")
    connection.execute(handing, {"rule": Rule.SPLIT.value, "label": label, "part": part_id, "whole": whole_id})
    queue.remove(connection, [part_id])


def take_back_labels(connection: Connection, whole_id: int) -> None:
    """The parts of a split crop are judged on their own answers from now on."""
    taking = text("""
        WITH parts AS (
            UPDATE crops SET rule = 'waiting' WHERE page_id = (SELECT page_id FROM crops WHERE id = :whole)
                AND rule = :rule AND status = 'accepted' AND :whole = ANY(replaces) RETURNING id)
        INSERT INTO stale_crops SELECT id FROM parts ORDER BY id ON CONFLICT DO NOTHING""")
    connection.execute(taking, {"whole": whole_id, "rule": Rule.SPLIT.value})
