"""Crops that wait for a repair, and what the repair changes."""

from sqlalchemy import Connection, select, text, update

from jazu.core.repairs import PlacedCrop
from jazu.core.rules import Rule
from jazu.store.tables import TO_REPAIR, crops


def due(connection: Connection, most: int) -> list[tuple[int, int]]:
    """Each crop's id, and its page's."""
    query = select(crops.c.id, crops.c.page_id).where(text(TO_REPAIR)).order_by(crops.c.id).limit(most)
    return [(row.id, row.page_id) for row in connection.execute(query)]


def lock_crops_of(connection: Connection, page_id: int) -> list[PlacedCrop]:
    query = select(*(crops.c[name] for name in PlacedCrop.__annotations__)).order_by(crops.c.id)
    live = query.where(crops.c.page_id == page_id, crops.c.status != "replaced")
    return [PlacedCrop(*row) for row in connection.execute(live.with_for_update(key_share=True))]


def claim(connection: Connection, crop_id: int) -> bool:
    """False if it is no longer due."""
    claiming = update(crops).where(crops.c.id == crop_id, text(TO_REPAIR)).values(repair_tried=True)
    return connection.execute(claiming).rowcount > 0


def hand_down_label(connection: Connection, whole_id: int, part_id: int, label: str) -> None:
    handing = text("""
        UPDATE crops part SET status = 'accepted', rule = :rule, label = :label, readers_wanted = 0, started = true,
            confidence = whole.confidence, readers = whole.readers, by_model = whole.by_model,
            model_decided = whole.model_decided, decided_at = now()
        FROM crops whole WHERE part.id = :part AND whole.id = :whole""")
    connection.execute(handing, {"rule": Rule.SPLIT.value, "label": label, "part": part_id, "whole": whole_id})


def take_back_labels(connection: Connection, whole_id: int) -> None:
    """The parts of a split crop are judged on their own answers from now on."""
    taking = text("""
        WITH parts AS (
            UPDATE crops SET rule = 'waiting' WHERE page_id = (SELECT page_id FROM crops WHERE id = :whole)
                AND rule = :rule AND status = 'accepted' AND :whole = ANY(replaces) RETURNING id)
        INSERT INTO stale_crops SELECT id FROM parts ORDER BY id ON CONFLICT DO NOTHING""")
    connection.execute(taking, {"whole": whole_id, "rule": Rule.SPLIT.value})
