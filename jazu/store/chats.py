"""Which Telegram message showed or answered which crop."""

from typing import Any

from sqlalchemy import Connection, Row, text

from jazu.store.assignments import Assignment
from jazu.store.prepared import Prepared
from jazu.store.settings import store_setting

_FILE_ID = Prepared("SELECT file_id FROM telegram_files WHERE crop_id = :crop")
_SHOWN_IN = Prepared(
    "SELECT crop_id, is_control FROM shown_photos WHERE volunteer_id = :volunteer AND message_id = :message"
)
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


def adopt_bot(connection: Connection, bot_id: int) -> None:
    """Message ids and file ids mean something to one bot only."""
    if store_setting(connection, "telegram bot", str(bot_id)):
        connection.execute(text("DELETE FROM telegram_files"))
        connection.execute(text("DELETE FROM shown_photos"))
        connection.execute(text("UPDATE assignments SET shown_in_message = NULL"))
        connection.execute(text("UPDATE answers SET message_id = NULL WHERE message_id IS NOT NULL"))


def file_id(connection: Connection, crop_id: int) -> str | None:
    return _FILE_ID.scalar(connection, crop=crop_id)


def mark_shown(
    connection: Connection, volunteer_id: int, shown: Assignment, message_id: int, new_file_id: str | None
) -> None:
    values = {"volunteer": volunteer_id, "crop": shown.crop_id, "is_control": shown.is_control}
    _MARK_SHOWN.run(connection, **values | {"message": message_id, "file_id": new_file_id})


def shown_in(connection: Connection, volunteer_id: int, message_id: int) -> Assignment | None:
    row = _SHOWN_IN.first(connection, volunteer=volunteer_id, message=message_id)
    return Assignment(row.crop_id, row.is_control) if row else None


def answer_in(connection: Connection, volunteer_id: int, message_id: int) -> Row[Any] | None:
    query = text("""SELECT crop_id, is_control, text, similarity FROM answers
        WHERE volunteer_id = :volunteer AND message_id = :message ORDER BY id DESC LIMIT 1""")
    return connection.execute(query, {"volunteer": volunteer_id, "message": message_id}).first()


def set_notice(connection: Connection, volunteer_id: int, wanted: bool) -> None:
    changing = text(f"UPDATE volunteers SET wants_notice = :wanted, ran_out_of_work = NOT {_FRESH_WORK} WHERE id = :id")
    connection.execute(changing, {"wanted": wanted, "id": volunteer_id})


def claim_notices(connection: Connection) -> list[tuple[int, str | None]]:
    """The chat and language of each volunteer who is to be told of new work, once."""
    claiming = text(f"""UPDATE volunteers SET ran_out_of_work = false WHERE wants_notice AND ran_out_of_work
        AND telegram_id IS NOT NULL AND standing IN ('active', 'warned')
            AND {_FRESH_WORK} RETURNING telegram_id, language""")
    return [(chat_id, language) for chat_id, language in connection.execute(claiming)]
