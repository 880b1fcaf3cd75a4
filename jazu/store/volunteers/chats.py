"""Which Telegram message showed or answered which crop, and when the bot may send the next."""

from typing import Any

from sqlalchemy import Connection, Row, text

from jazu.core.tasks.task import Item
from jazu.store.postgres.prepared import Prepared
from jazu.store.tasks.tasks import forget_what_was_shown

_FILE_ID = Prepared("SELECT file_id FROM telegram_files WHERE crop_id = :crop")
_SHOWN_IN = Prepared(
    "SELECT crop_id, is_control FROM shown_photos WHERE volunteer_id = :volunteer AND message_id = :message"
)

_MARK_SHOWN = Prepared("""
    WITH held AS (UPDATE tasks SET shown_in_message = least(shown_in_message, :message) FROM task_items
        WHERE task_id = id AND volunteer_id = :volunteer AND crop_id = :crop),
    cached AS (INSERT INTO telegram_files SELECT :crop, CAST(:file_id AS text) WHERE :file_id IS NOT NULL
        ON CONFLICT (crop_id) DO UPDATE SET file_id = :file_id)
    INSERT INTO shown_photos (volunteer_id, message_id, crop_id, is_control)
    VALUES (:volunteer, :message, :crop, :is_control)
    ON CONFLICT (volunteer_id, message_id) DO UPDATE SET crop_id = :crop, is_control = :is_control""")
_LOCK_TURNS = Prepared("SELECT pg_advisory_xact_lock(hashtext('jazu turns'))")
# A turn more than a minute away can only come from a clock that was set back.
_TAKE_TURN = Prepared("""
    WITH asked AS (SELECT CAST(extract(epoch FROM clock_timestamp()) AS float) AS now, hashtext(:chat) | 1 AS chat),
    free AS (
        SELECT now, chat, greatest(now, max(free_at) FILTER (WHERE key = 0)) AS turn,
            coalesce(max(free_at) FILTER (WHERE key = chat), 0) AS chat_free
        FROM asked LEFT JOIN send_turns ON key IN (0, chat) AND free_at < now + 60 GROUP BY now, chat),
    taken AS (
        INSERT INTO send_turns SELECT key, turn + gap
        FROM free, LATERAL (VALUES (0, CAST(:gap AS float)), (chat, CAST(:chat_gap AS float))) turns (key, gap)
        WHERE chat_free <= turn ON CONFLICT (key) DO UPDATE SET free_at = excluded.free_at)
    SELECT chat_free <= turn AS is_taken, greatest(turn, chat_free) - now AS wait FROM free""")


def file_id(connection: Connection, crop_id: int) -> str | None:
    return _FILE_ID.run(connection, crop=crop_id).scalar()


def shown_in(connection: Connection, volunteer_id: int, message_id: int) -> Item | None:
    row = _SHOWN_IN.run(connection, volunteer=volunteer_id, message=message_id).first()
    return Item(row.crop_id, row.is_control) if row else None


def answer_in(connection: Connection, volunteer_id: int, message_id: int) -> Row[Any] | None:
    query = text("""SELECT crop_id, is_control, text, similarity FROM answers
        WHERE volunteer_id = :volunteer AND message_id = :message ORDER BY id DESC LIMIT 1""")
    return connection.execute(query, {"volunteer": volunteer_id, "message": message_id}).first()


def repeats_itself(connection: Connection, volunteer_id: int, message_id: int, typed: str, crop_id: int) -> bool:
    """Whether an edit leaves the message as it was last seen: as an answer, or as the repeat of one."""
    query = text("""SELECT coalesce(
        (SELECT regexp_replace(raw_text, '\\s+', ' ', 'g') = regexp_replace(:typed, '\\s+', ' ', 'g') FROM answers
            WHERE volunteer_id = :volunteer AND message_id = :message ORDER BY id DESC LIMIT 1),
        EXISTS (SELECT FROM answers WHERE crop_id = :crop AND volunteer_id = :volunteer
            AND (:typed IN (raw_text, text) OR message_id > :message)))""")
    values = {"volunteer": volunteer_id, "message": message_id, "crop": crop_id}
    return bool(connection.scalar(query, values | {"typed": typed.replace("\0", "")}))


def still_unanswered(connection: Connection, volunteer_id: int, crop_id: int, message_id: int) -> Item | None:
    """The crop, if it was shown to the volunteer and they have not answered it since that message."""
    query = text("""
        SELECT is_control FROM (
            SELECT volunteer_id, crop_id, is_control FROM task_items JOIN tasks ON id = task_id
            UNION ALL SELECT volunteer_id, crop_id, is_control FROM shown_photos) shown
        WHERE volunteer_id = :volunteer AND crop_id = :crop AND NOT EXISTS (
            SELECT FROM answers WHERE crop_id = :crop AND volunteer_id = :volunteer AND withdrawn_at IS NULL
                AND (message_id IS NULL OR message_id > :message)) LIMIT 1""")
    row = connection.execute(query, {"volunteer": volunteer_id, "crop": crop_id, "message": message_id}).first()
    return Item(crop_id, row.is_control) if row else None


def photo_of(connection: Connection, volunteer_id: int, crop_id: int) -> int | None:
    """The last message that showed the crop to the volunteer."""
    query = text("""SELECT message_id FROM shown_photos WHERE volunteer_id = :volunteer AND crop_id = :crop
        ORDER BY message_id DESC LIMIT 1""")
    return connection.scalar(query, {"volunteer": volunteer_id, "crop": crop_id})


def forget_telegram_ids(connection: Connection) -> None:
    connection.execute(text("DELETE FROM telegram_files"))
    connection.execute(text("DELETE FROM shown_photos"))
    forget_what_was_shown(connection)
    connection.execute(text("UPDATE answers SET message_id = NULL WHERE message_id IS NOT NULL"))


def mark_shown(
    connection: Connection, volunteer_id: int, shown: Item, message_id: int, new_file_id: str | None
) -> None:
    values = {"volunteer": volunteer_id, "crop": shown.crop_id, "is_control": shown.is_control}
    _MARK_SHOWN.run(connection, **values | {"message": message_id, "file_id": new_file_id})


def waiting_for_work(connection: Connection) -> list[int]:
    waiting = """SELECT id FROM volunteers WHERE ran_out_of_work AND (wants_notice OR waits_for_leases)
        AND telegram_id IS NOT NULL AND standing IN ('active', 'warned')"""
    return list(connection.scalars(text(waiting)))


def claim_notice(connection: Connection, volunteer_id: int) -> tuple[int, str | None] | None:
    """The volunteer's chat and language, unless another process has told them."""
    claiming = text("""UPDATE volunteers SET ran_out_of_work = false, waits_for_leases = false
        WHERE id = :id AND ran_out_of_work AND telegram_id IS NOT NULL RETURNING telegram_id, language""")
    row = connection.execute(claiming, {"id": volunteer_id}).first()
    return (row.telegram_id, row.language) if row else None


def take_turn(connection: Connection, chat_id: int, gap: float, chat_gap: float) -> tuple[bool, float]:
    """Return whether the caller has a turn to send, and the seconds until that turn or until the chat is free."""
    _LOCK_TURNS.run(connection)
    turn = _TAKE_TURN.run(connection, chat=str(chat_id), gap=gap, chat_gap=chat_gap).one()
    return turn.is_taken, turn.wait
