"""Stores what the bot has sent, and whom it is to tell of new work."""

from sqlalchemy import Connection, text

from jazu.core.assignments import Assignment
from jazu.store.prepared import Prepared, later

_MARK_SHOWN = Prepared("""
    WITH held AS (UPDATE assignments SET shown_in_message = least(shown_in_message, :message)
        WHERE volunteer_id = :volunteer AND crop_id = :crop),
    cached AS (INSERT INTO telegram_files SELECT :crop, CAST(:file_id AS text) WHERE :file_id IS NOT NULL
        ON CONFLICT (crop_id) DO UPDATE SET file_id = :file_id)
    INSERT INTO shown_photos (volunteer_id, message_id, crop_id, is_control)
    VALUES (:volunteer, :message, :crop, :is_control)
    ON CONFLICT (volunteer_id, message_id) DO UPDATE SET crop_id = :crop, is_control = :is_control""")

_LOCK_TURNS = Prepared(
    "SELECT pg_advisory_xact_lock(hashtext('jazu turns')), set_config('synchronous_commit', 'off', true)"
)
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
    later(connection, [_LOCK_TURNS()])
    turn = _TAKE_TURN.first(connection, chat=str(chat_id), gap=gap, chat_gap=chat_gap)
    return turn.is_taken, turn.wait
