"""A maintainer's decisions. The newest that is not undone stands."""

from sqlalchemy import Connection, text

from jazu.core.crop_history import Decision
from jazu.core.review import ReviewedCrop


def reviewed_crop(connection: Connection, crop_id: int) -> ReviewedCrop | None:
    query = text("""
        SELECT label, rule, EXISTS (
            SELECT FROM decisions WHERE crop_id = :crop AND audited_label IS NOT NULL AND undone_at IS NULL)
        FROM crops WHERE id = :crop""")
    row = connection.execute(query, {"crop": crop_id}).first()
    return ReviewedCrop(*row) if row else None


def add(connection: Connection, crop_id: int, decision: Decision) -> None:
    adding = text("INSERT INTO decisions (crop_id, label, audited_label) VALUES (:crop, :label, :audited_label)")
    connection.execute(adding, {"crop": crop_id} | vars(decision))


def undo_newest(connection: Connection, crop_id: int) -> bool:
    undoing = text("""UPDATE decisions SET undone_at = now()
        WHERE id = (SELECT max(id) FROM decisions WHERE crop_id = :crop AND undone_at IS NULL) RETURNING id""")
    return connection.scalar(undoing, {"crop": crop_id}) is not None
