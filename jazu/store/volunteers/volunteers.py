"""Finds, adds, changes and forgets volunteers."""

import hmac
from typing import Any

from sqlalchemy import Connection, text, update

from jazu.core.tasks.task import Item, Task, TaskKind
from jazu.core.volunteers.reputation import Record
from jazu.core.volunteers.volunteer import Standing, Volunteer
from jazu.store.postgres.prepared import Prepared
from jazu.store.settings import secret
from jazu.store.tables import volunteers
from jazu.store.tasks.tasks import release

_SELECT = f"""
    SELECT v.*, r.similarity_sum / nullif(r.compared, 0) AS similarity,
        ARRAY[{", ".join(f"r.{name}" for name in Record._fields)}] AS record,
        (SELECT json_agg(json_build_array(t.id, kind, items, shown_in_message) ORDER BY t.id) FROM tasks t, LATERAL (
            SELECT json_agg(json_build_array(crop_id, is_control) ORDER BY crop_id) AS items
            FROM task_items WHERE task_id = t.id) i WHERE t.volunteer_id = v.id AND items IS NOT NULL) AS tasks
    FROM volunteers v JOIN records r ON r.volunteer_id = v.id"""
_LOCK = Prepared("SELECT standing FROM volunteers WHERE id = :id FOR NO KEY UPDATE")
_BY_ID = Prepared(f"{_SELECT} WHERE v.id = :id")
_BY_TELEGRAM_ID = Prepared(f"{_SELECT} WHERE v.telegram_id = :id")

_ADD = text("""
    WITH added AS (
        INSERT INTO volunteers (name, telegram_id, browser_name) VALUES (:name, :telegram_id, :browser_name)
        ON CONFLICT DO NOTHING RETURNING id)
    INSERT INTO records (volunteer_id) SELECT id FROM added RETURNING volunteer_id""")


def by_id(connection: Connection, volunteer_id: int) -> Volunteer | None:
    return next(map(_volunteer, _BY_ID.run(connection, id=volunteer_id)), None)


def lock_standing(connection: Connection, volunteer_id: int) -> Standing | None:
    return (standing := _LOCK.run(connection, id=volunteer_id).scalar()) and Standing(standing)


def current(connection: Connection, volunteer: Volunteer) -> Volunteer:
    """As they are now. Under their lock, that stays so."""
    return _volunteer(_BY_ID.run(connection, id=volunteer.id).one())


def by_telegram_id(connection: Connection, telegram_id: int) -> Volunteer | None:
    return next(map(_volunteer, _BY_TELEGRAM_ID.run(connection, id=telegram_id)), None)


def listed(connection: Connection, most: int | None = None, offset: int = 0, search: str = "") -> list[Volunteer]:
    """Those in trouble first, then the busiest."""
    query = f"""{_SELECT} WHERE strpos(v.name, :search) > 0 OR CAST(v.id AS text) = :search
        ORDER BY v.standing IN ('paused', 'warned') DESC, r.sent DESC, v.id LIMIT :most OFFSET :offset"""
    return list(map(_volunteer, connection.execute(text(query), {"most": most, "offset": offset, "search": search})))


def joining_times(connection: Connection, volunteer_ids: list[int]) -> dict[int, float]:
    query = text("SELECT id, created_at FROM volunteers WHERE id = ANY(:ids) AND browser_name IS NOT NULL")
    return {row.id: row.created_at.timestamp() for row in connection.execute(query, {"ids": volunteer_ids})}


def first_barred(connection: Connection, volunteer_ids: list[int]) -> int | None:
    query = text("SELECT min(id) FROM volunteers WHERE id = ANY(:ids) AND standing IN ('paused', 'banned')")
    return connection.scalar(query, {"ids": volunteer_ids})


def may_see(connection: Connection, volunteer_id: int, crop_id: int) -> bool:
    """A crop that they hold, or have just answered."""
    query = text("""SELECT EXISTS (SELECT FROM task_items JOIN tasks ON id = task_id
            WHERE volunteer_id = :volunteer AND crop_id = :crop)
        OR EXISTS (SELECT FROM answers JOIN crops c ON c.id = crop_id
            WHERE volunteer_id = :volunteer AND crop_id = :crop
            AND answers.created_at > now() - interval '1 hour' AND NOT is_left_out)""")
    return bool(connection.scalar(query, {"volunteer": volunteer_id, "crop": crop_id}))


def _volunteer(row: Any) -> Volunteer:
    tasks = (
        Task(id, TaskKind(kind), tuple(Item(*i) for i in items), shown) for id, kind, items, shown in row.tasks or ()
    )
    return Volunteer(
        id=row.id,
        name=row.name,
        name_is_chosen=row.name_is_chosen,
        telegram_id=row.telegram_id,
        language=row.language,
        language_is_chosen=row.language_is_chosen,
        standing=Standing(row.standing),
        wants_notice=row.wants_notice,
        practice_left=row.practice_left,
        tipped_at_answer=row.tipped_at_answer,
        record=Record(*row.record),
        similarity=row.similarity,
        tasks=tuple(tasks),
    )


def add_from_telegram(connection: Connection, telegram_id: int, name: str) -> None:
    added = connection.scalar(_ADD, {"name": name, "telegram_id": telegram_id, "browser_name": None})
    coming_back = text("""
        WITH past AS (DELETE FROM forgotten WHERE token = :token RETURNING *),
        skipped AS (INSERT INTO skips SELECT c.id, :id FROM past JOIN crops c ON c.id = ANY(open_crop_ids))
        UPDATE volunteers v SET standing = CASE WHEN id = :id THEN past.standing ELSE v.standing END,
            person = past.person
        FROM past WHERE id IN (:id, past.person)""")
    if added:
        connection.execute(coming_back, {"token": _token(connection, telegram_id), "id": added})


def add_from_browser(connection: Connection, name: str, name_key: str) -> int | None:
    """Return the new volunteer's id, or None if the name's key is taken."""
    return connection.scalar(_ADD, {"name": name, "telegram_id": None, "browser_name": name_key})


def join_as_one_person(connection: Connection, volunteer_ids: list[int]) -> None:
    joining = text("UPDATE volunteers SET person = :first WHERE id = ANY(:ids) AND person IS DISTINCT FROM :first")
    connection.execute(joining, {"ids": volunteer_ids, "first": min(volunteer_ids)})


def id_of_browser_name(connection: Connection, name_key: str) -> int | None:
    return connection.scalar(text("SELECT id FROM volunteers WHERE browser_name = :key"), {"key": name_key})


def change(connection: Connection, volunteer_id: int, /, **values: object) -> None:
    connection.execute(update(volunteers).where(volunteers.c.id == volunteer_id).values(**values))


def reset_standing(connection: Connection, volunteer_id: int, standing: Standing, set_by: str) -> None:
    """The control words that were answered so far no longer count."""
    changing = text("""
        UPDATE volunteers SET standing = :standing, standing_set_by = :set_by,
            forgiven_up_to = (SELECT coalesce(max(id), 0) FROM answers WHERE volunteer_id = :id) WHERE id = :id""")
    connection.execute(changing, {"id": volunteer_id, "standing": standing.value, "set_by": set_by})


def forget(connection: Connection, volunteer: Volunteer) -> None:
    """Erase who the volunteer is. Their answers stay, under a number alone."""
    values = {"id": volunteer.id, "telegram_id": volunteer.telegram_id, "standing": volunteer.standing.value}
    values["token"] = _token(connection, volunteer.telegram_id or 0)
    for statement in (
        """UPDATE volunteers SET name = '', telegram_id = NULL, browser_name = NULL, language = NULL,
            wants_notice = false WHERE id = :id""",
        """INSERT INTO forgotten (token, open_crop_ids, standing, person)
            SELECT :token, '{}', :standing, coalesce(person, id) FROM volunteers WHERE id = :id AND (
                :standing <> 'active' OR person IS NOT NULL OR EXISTS (SELECT FROM answers WHERE volunteer_id = :id))
            ON CONFLICT DO NOTHING""",
        "UPDATE answers SET message_id = NULL WHERE volunteer_id = :id AND message_id IS NOT NULL",
        *(f"DELETE FROM {table} WHERE volunteer_id = :id" for table in ("shown_photos", "hints")),
    ):
        connection.execute(text(statement), values)
    release(connection, volunteer.id)


def _token(connection: Connection, telegram_id: int) -> str:
    return hmac.new(secret(connection, "forgotten").encode(), str(telegram_id).encode(), "sha256").hexdigest()
