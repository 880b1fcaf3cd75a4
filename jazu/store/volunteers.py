"""Who the volunteers are, and how they stand."""

import hmac
import unicodedata
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, text, update

from jazu.core.reputation import Mark, Record
from jazu.core.standing import RECENT_CONTROLS, Standing, standing_after_control
from jazu.errors import JazuError
from jazu.store import assignments
from jazu.store.assignments import Assignment
from jazu.store.judging import mark_stale
from jazu.store.prepared import Prepared
from jazu.store.settings import secret
from jazu.store.tables import volunteers
from jazu.text.alphabets import ALPHABETS
from jazu.text.cleaning import clean
from jazu.text.normalisation import normalise

MAX_NAME_CHARACTERS = 40
MAX_ID = 2**63 - 1

_SELECT = f"""
    SELECT v.*, a.crop_id, a.is_control, a.shown_in_message, r.similarity_sum / nullif(r.compared, 0) AS similarity,
        ARRAY[{", ".join(f"r.{name}" for name in Record._fields)}] AS record
    FROM volunteers v JOIN records r ON r.volunteer_id = v.id LEFT JOIN assignments a ON a.volunteer_id = v.id
        AND NOT a.is_next"""
_BY_ID = Prepared(f"{_SELECT} WHERE v.id = :id")
_BY_TELEGRAM_ID = Prepared(f"{_SELECT} WHERE v.telegram_id = :id")
_ADD = text("""
    WITH added AS (
        INSERT INTO volunteers (name, telegram_id, browser_name) VALUES (:name, :telegram_id, :browser_name)
        ON CONFLICT DO NOTHING RETURNING id)
    INSERT INTO records (volunteer_id) SELECT id FROM added RETURNING volunteer_id""")


@dataclass(frozen=True)
class Volunteer:
    id: int
    name: str
    name_is_chosen: bool
    telegram_id: int | None
    language: str | None
    language_is_chosen: bool
    standing: Standing
    wants_notice: bool
    practice_left: int
    tipped_at_answer: int | None
    record: Record
    similarity: float | None  # the mean, to the model's readings
    assignment: Assignment | None


def display_name(name: str) -> str:
    """One short line without control characters, which could reorder the lines of a leaderboard."""
    visible = "".join(c for c in normalise(name) if unicodedata.category(c) not in ("Cc", "Cf", "Cs"))
    return normalise(visible)[:MAX_NAME_CHARACTERS].strip()


def by_id(connection: Connection, volunteer_id: int) -> Volunteer | None:
    return next(map(_volunteer, _BY_ID.run(connection, id=volunteer_id)), None)


def by_telegram_id(connection: Connection, telegram_id: int) -> Volunteer | None:
    return next(map(_volunteer, _BY_TELEGRAM_ID.run(connection, id=telegram_id)), None)


def named_by(connection: Connection, number: int) -> Volunteer:
    """Find a volunteer by jazu's id or, failing that, by Telegram's."""
    found = by_id(connection, number) or by_telegram_id(connection, number) if 0 < number <= MAX_ID else None
    if found is None:
        raise JazuError(f"There is no volunteer {number}.")
    return found


def listed(connection: Connection, most: int | None = None, offset: int = 0, search: str = "") -> list[Volunteer]:
    """Those in trouble first, then the busiest."""
    query = f"""{_SELECT} WHERE strpos(v.name, :search) > 0 OR CAST(v.id AS text) = :search
        ORDER BY v.standing IN ('paused', 'warned') DESC, r.sent DESC, v.id LIMIT :most OFFSET :offset"""
    return list(map(_volunteer, connection.execute(text(query), {"most": most, "offset": offset, "search": search})))


def add_from_telegram(connection: Connection, telegram_id: int, name: str) -> None:
    added = connection.scalar(_ADD, {"name": display_name(name), "telegram_id": telegram_id, "browser_name": None})
    coming_back = text("""
        WITH past AS (DELETE FROM forgotten WHERE token = :token RETURNING *),
        skipped AS (INSERT INTO skips SELECT unnest(open_crop_ids), :id FROM past)
        UPDATE volunteers SET standing = past.standing FROM past WHERE id = :id""")
    if added:
        connection.execute(coming_back, {"token": _token(connection, telegram_id), "id": added})


def add_from_browser(connection: Connection, name: str) -> int | None:
    """Return the new volunteer's id, or None if the name is taken, in whatever letter case."""
    return connection.scalar(_ADD, {"name": name, "telegram_id": None, "browser_name": _name_key(name)})


def id_of_browser_name(connection: Connection, name: str) -> int | None:
    return connection.scalar(text("SELECT id FROM volunteers WHERE browser_name = :key"), {"key": _name_key(name)})


def change(connection: Connection, volunteer_id: int, /, **values: object) -> None:
    connection.execute(update(volunteers).where(volunteers.c.id == volunteer_id).values(**values))


def review_controls(connection: Connection, volunteer: Volunteer) -> Standing:
    recent = text("""
        SELECT marks & :failed <> 0 FROM answers WHERE volunteer_id = :id AND is_control AND marks <> 0
            AND id > (SELECT forgiven_up_to FROM volunteers WHERE id = :id) ORDER BY id DESC LIMIT :most""")
    values = {"id": volunteer.id, "failed": int(Mark.SLIPS | Mark.JUNK), "most": RECENT_CONTROLS}
    standing = standing_after_control(volunteer.standing, connection.scalars(recent, values).all())
    changing = text("UPDATE volunteers SET standing = :new WHERE id = :id AND standing = :old AND :new <> :old")
    connection.execute(changing, {"id": volunteer.id, "new": standing.value, "old": volunteer.standing.value})
    return standing


def set_banned(connection: Connection, volunteer_id: int, banned: bool) -> None:
    """Lifting a ban also lifts a pause. Either way, the verdicts that rested on the volunteer become stale."""
    changing = text("""
        UPDATE volunteers SET standing = :standing,
            forgiven_up_to = (SELECT coalesce(max(id), 0) FROM answers WHERE volunteer_id = :id) WHERE id = :id""")
    connection.execute(changing, {"id": volunteer_id, "standing": "banned" if banned else "active"})
    assignments.release(connection, volunteer_id)
    mark_stale(connection, volunteer_id)


def forget(connection: Connection, volunteer: Volunteer) -> None:
    """Erase who the volunteer is. Their answers stay, under a number alone."""
    values = {"id": volunteer.id, "telegram_id": volunteer.telegram_id, "standing": volunteer.standing.value}
    values["token"] = _token(connection, volunteer.telegram_id or 0)
    for statement in (
        """UPDATE volunteers SET name = '', telegram_id = NULL, browser_name = NULL, language = NULL,
            wants_notice = false WHERE id = :id""",
        """INSERT INTO forgotten (token, open_crop_ids, standing)
            SELECT :token, coalesce(array_agg(c.id), '{}'), :standing FROM crops c WHERE c.readers_wanted > 0
                AND c.started
                AND (EXISTS (SELECT FROM answers WHERE crop_id = c.id AND volunteer_id = :id)
                    OR EXISTS (SELECT FROM skips WHERE crop_id = c.id AND volunteer_id = :id))
            HAVING count(*) > 0 OR :standing <> 'active' ON CONFLICT DO NOTHING""",
        "UPDATE answers SET message_id = NULL WHERE volunteer_id = :id AND message_id IS NOT NULL",
        "DELETE FROM shown_photos WHERE volunteer_id = :id",
        "DELETE FROM assignments WHERE volunteer_id = :id",
    ):
        connection.execute(text(statement), values)


def _name_key(name: str) -> str:
    return clean(name, ALPHABETS["kk"]).casefold()


def _token(connection: Connection, telegram_id: int) -> str:
    return hmac.new(secret(connection, "forgotten").encode(), str(telegram_id).encode(), "sha256").hexdigest()


def _volunteer(row: Any) -> Volunteer:
    assignment = Assignment(row.crop_id, row.is_control, row.shown_in_message) if row.crop_id else None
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
        assignment=assignment,
    )
