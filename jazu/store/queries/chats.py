"""Which Telegram message showed or answered which crop."""

from typing import Any

from sqlalchemy import Connection, Row, text

from jazu.core.assignments import Assignment
from jazu.store.prepared import Prepared

_FILE_ID = Prepared("SELECT file_id FROM telegram_files WHERE crop_id = :crop")
_SHOWN_IN = Prepared(
    "SELECT crop_id, is_control FROM shown_photos WHERE volunteer_id = :volunteer AND message_id = :message"
)


def file_id(connection: Connection, crop_id: int) -> str | None:
    return _FILE_ID.scalar(connection, crop=crop_id)


def shown_in(connection: Connection, volunteer_id: int, message_id: int) -> Assignment | None:
    row = _SHOWN_IN.first(connection, volunteer=volunteer_id, message=message_id)
    return Assignment(row.crop_id, row.is_control) if row else None


def answer_in(connection: Connection, volunteer_id: int, message_id: int) -> Row[Any] | None:
    query = text("""SELECT crop_id, is_control, text, similarity FROM answers
        WHERE volunteer_id = :volunteer AND message_id = :message ORDER BY id DESC LIMIT 1""")
    return connection.execute(query, {"volunteer": volunteer_id, "message": message_id}).first()
