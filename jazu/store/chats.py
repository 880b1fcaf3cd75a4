"""Stores what the bot has sent, and whom it is to tell of new work."""

from sqlalchemy import Connection, text

from jazu.core.assignments import Assignment
from jazu.store.prepared import Prepared

_MARK_SHOWN = Prepared("""
    WITH held AS (UPDATE assignments SET shown_in_message = least(shown_in_message, :message)
        WHERE volunteer_id = :volunteer AND crop_id = :crop),
    cached AS (INSERT INTO telegram_files SELECT :crop, CAST(:file_id AS text) WHERE :file_id IS NOT NULL
        ON CONFLICT (crop_id) DO UPDATE SET file_id = :file_id)
    INSERT INTO shown_photos (volunteer_id, message_id, crop_id, is_control)
    VALUES (:volunteer, :message, :crop, :is_control)
    ON CONFLICT (volunteer_id, message_id) DO UPDATE SET crop_id = :crop, is_control = :is_control""")
_FRESH_WORK = """EXISTS (SELECT FROM crops c WHERE readers_wanted > 0 AND NOT started
    AND NOT EXISTS (SELECT FROM assignments WHERE crop_id = c.id OFFSET 0))"""


def forget_telegram_ids(connection: Connection) -> None:
    connection.execute(text("DELETE FROM telegram_files"))
    connection.execute(text("DELETE FROM shown_photos"))
    connection.execute(text("UPDATE assignments SET shown_in_message = NULL"))
    connection.execute(text("UPDATE answers SET message_id = NULL WHERE message_id IS NOT NULL"))


def mark_shown(
    connection: Connection, volunteer_id: int, shown: Assignment, message_id: int, new_file_id: str | None
) -> None:
    values = {"volunteer": volunteer_id, "crop": shown.crop_id, "is_control": shown.is_control}
    _MARK_SHOWN.run(connection, **values | {"message": message_id, "file_id": new_file_id})


def set_notice(connection: Connection, volunteer_id: int, wanted: bool) -> None:
    changing = text(f"UPDATE volunteers SET wants_notice = :wanted, ran_out_of_work = NOT {_FRESH_WORK} WHERE id = :id")
    connection.execute(changing, {"wanted": wanted, "id": volunteer_id})


def claim_notices(connection: Connection) -> list[tuple[int, str | None]]:
    """The chat and language of each volunteer who is to be told of new work, once."""
    claiming = text(f"""UPDATE volunteers SET ran_out_of_work = false WHERE wants_notice AND ran_out_of_work
        AND telegram_id IS NOT NULL AND standing IN ('active', 'warned')
            AND {_FRESH_WORK} RETURNING telegram_id, language""")
    return [(chat_id, language) for chat_id, language in connection.execute(claiming)]
