"""Answers and skips. An answer is only ever added or withdrawn."""

from sqlalchemy import Connection, text

from jazu.core.tasks.answers import Answer, Reason
from jazu.store.postgres.prepared import Prepared, later

_ADD = Prepared("""
    INSERT INTO answers (crop_id, volunteer_id, raw_text, text, is_control, independent, case_is_sure, message_id,
        model_id, reading, similarity, seems_plain, is_tapped)
    SELECT id, :volunteer_id, :raw_text, :text, :is_control, :independent, :case_is_sure, :message_id,
        :model_id, :reading, :similarity, :seems_plain, :is_tapped FROM crops WHERE id = :crop_id""")
_END = Prepared("DELETE FROM assignments WHERE volunteer_id = :volunteer_id AND crop_id = :crop_id")
_LOCK_CROP = Prepared("SELECT FROM crops WHERE id = :crop_id FOR NO KEY UPDATE")
_WITHDRAW = Prepared("UPDATE answers SET withdrawn_at = now() WHERE id = :id")
_SELECT = """
    SELECT id, crop_id, volunteer_id, raw_text, text, is_control, independent, case_is_sure, message_id, model_id,
        reading, similarity, seems_plain, is_tapped, withdrawn_at IS NOT NULL AS is_withdrawn
    FROM answers WHERE volunteer_id = :volunteer"""
_TO_CROP = Prepared(f"{_SELECT} AND crop_id = :crop ORDER BY id DESC")
_NEWEST = text(f"""{_SELECT} AND crop_id = (
    SELECT crop_id FROM answers WHERE volunteer_id = :volunteer AND NOT (case_is_sure OR is_tapped)
    ORDER BY id DESC LIMIT 1) ORDER BY id DESC LIMIT 1""")


def to_crop(connection: Connection, volunteer_id: int, crop_id: int) -> list[Answer]:
    """The newest first."""
    return [Answer(**row._asdict()) for row in _TO_CROP.run(connection, crop=crop_id, volunteer=volunteer_id)]


def newest(connection: Connection, volunteer_id: int) -> Answer | None:
    """The answer that was given last, as it stands after any tap. A tap does not make an older answer the newest."""
    row = connection.execute(_NEWEST, {"volunteer": volunteer_id}).first()
    return Answer(**row._asdict()) if row else None


def control_marks(connection: Connection, volunteer_id: int, most: int) -> list[int]:
    """Of the answers to control words since a ban or a pause was last lifted, the newest first."""
    recent = text("""
        SELECT marks FROM answers WHERE volunteer_id = :id AND is_control AND marks <> 0
            AND id > (SELECT forgiven_up_to FROM volunteers WHERE id = :id) ORDER BY id DESC LIMIT :most""")
    return list(connection.scalars(recent, {"id": volunteer_id, "most": most}))


def save(connection: Connection, answer: Answer, corrects: Answer | None) -> None:
    """It ends the volunteer's assignment to that crop, which it locks. Nothing is added if the crop is gone."""
    values = vars(answer)
    correcting = [_WITHDRAW(id=corrects.id)] if corrects else []
    later(connection, [_END(**values), _LOCK_CROP(**values), *correcting, _ADD(**values)])


def withdraw(connection: Connection, answer: Answer) -> None:
    _WITHDRAW.run(connection, id=answer.id)


def add_skip(connection: Connection, volunteer_id: int, crop_id: int) -> None:
    skipping = text("INSERT INTO skips VALUES (:crop, :volunteer) ON CONFLICT DO NOTHING")
    connection.execute(skipping, {"crop": crop_id, "volunteer": volunteer_id})


def give_reason(connection: Connection, volunteer_id: int, crop_id: int, reason: Reason) -> None:
    giving = text("""
        WITH given AS (
            UPDATE answers SET reason = :reason WHERE crop_id = :crop AND volunteer_id = :volunteer
                AND withdrawn_at IS NULL AND text IS NULL AND reason IS NULL RETURNING crop_id)
        UPDATE pages SET cut_reports = cut_reports + 1 FROM given JOIN crops ON crops.id = given.crop_id
        WHERE pages.id = crops.page_id AND :reason = 'cut_badly'""")
    if connection.execute(giving, {"crop": crop_id, "volunteer": volunteer_id, "reason": reason.value}).rowcount:
        connection.execute(text("UPDATE crops SET cut_reported = true WHERE id = :crop"), {"crop": crop_id})
