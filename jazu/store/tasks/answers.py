"""Answers, skips and hints. An answer is only ever added or withdrawn."""

from collections.abc import Collection
from dataclasses import fields
from datetime import date
from typing import Any

from sqlalchemy import Connection, text

from jazu.core.tasks.answers import Answer, Reason
from jazu.core.volunteers.reputation import Record
from jazu.store.postgres.prepared import Prepared

PICTURES_THAT_A_HINT_REACHES = 50  # the last that the volunteer was shown

_COLUMNS = {field.name: f"a.{field.name}" for field in fields(Answer)} | {
    "is_withdrawn": "a.withdrawn_at IS NOT NULL",
    "is_banned": "v.standing = 'banned'",
    "person": "v.person",
    "record": f"json_build_array({', '.join(f'r.{name}' for name in Record._fields)})",
}
# Selects one value, for `answers_from`. Conditions on `a` may follow.
AS_JSON = f"""SELECT json_agg(json_build_array({", ".join(_COLUMNS.values())}) ORDER BY a.id)
    FROM answers a JOIN volunteers v ON v.id = a.volunteer_id JOIN records r ON r.volunteer_id = a.volunteer_id"""
_TO_CROP = Prepared(f"{AS_JSON} WHERE a.volunteer_id = :volunteer AND a.crop_id = :crop")
_NEWEST = Prepared(f"""{AS_JSON} WHERE a.volunteer_id = :volunteer AND a.crop_id = (
    SELECT crop_id FROM answers WHERE volunteer_id = :volunteer AND NOT (case_is_sure OR is_tapped)
    ORDER BY id DESC LIMIT 1)""")
_ADD = Prepared("""
    INSERT INTO answers (crop_id, volunteer_id, raw_text, text, is_control, independent, case_is_sure, message_id,
        model_id, reading, similarity, seems_plain, is_tapped)
    SELECT id, :volunteer_id, :raw_text, :text, :is_control, :independent, :case_is_sure, :message_id,
        :model_id, :reading, :similarity, :seems_plain, :is_tapped FROM crops WHERE id = :crop_id""")
_HINTS = Prepared("SELECT checksums FROM hints WHERE volunteer_id = :volunteer AND crop_id = :crop")


def answers_from(selected: list[list[Any]] | None) -> list[Answer]:
    rows: list[dict[str, Any]] = [dict(zip(_COLUMNS, values, strict=True)) for values in selected or ()]
    for row in rows:
        row["record"], row["day"] = Record(*row["record"]), date.fromisoformat(row["day"])
    return [Answer(**row) for row in rows]


def to_crop(connection: Connection, volunteer_id: int, crop_id: int) -> list[Answer]:
    return answers_from(_TO_CROP.run(connection, crop=crop_id, volunteer=volunteer_id).scalar())


def newest(connection: Connection, volunteer_id: int) -> Answer | None:
    """The answer that was given last, as it stands after any tap. A tap does not make an older answer the newest."""
    return next(reversed(answers_from(_NEWEST.run(connection, volunteer=volunteer_id).scalar())), None)


def add(connection: Connection, answer: Answer, corrects: Answer | None) -> None:
    """Nothing is added if the crop is gone."""
    if corrects:
        withdraw(connection, corrects)
    _ADD.run(connection, **vars(answer))


def withdraw(connection: Connection, answer: Answer) -> None:
    connection.execute(text("UPDATE answers SET withdrawn_at = now() WHERE id = :id"), {"id": answer.id})


def hints_on(connection: Connection, volunteer_id: int, crop_id: int) -> set[int]:
    return set(_HINTS.run(connection, volunteer=volunteer_id, crop=crop_id).scalar() or ())


def add_hints(connection: Connection, volunteer_id: int, checksums: Collection[int]) -> None:
    adding = text(f"""
        INSERT INTO hints SELECT :volunteer, id, CAST(:checksums AS int[]) FROM crops WHERE id = ANY(ARRAY(
            SELECT crop_id FROM task_items JOIN tasks ON id = task_id WHERE volunteer_id = :volunteer
            UNION (SELECT crop_id FROM shown_photos WHERE volunteer_id = :volunteer
                ORDER BY message_id DESC LIMIT {PICTURES_THAT_A_HINT_REACHES})))
        ORDER BY id FOR KEY SHARE ON CONFLICT (volunteer_id, crop_id)
        DO UPDATE SET checksums = ARRAY(SELECT DISTINCT unnest(hints.checksums || excluded.checksums))""")
    connection.execute(adding, {"volunteer": volunteer_id, "checksums": list(checksums)})


def control_marks(connection: Connection, volunteer_id: int, most: int) -> list[int]:
    """Of the answers to control words since a ban or a pause was last lifted, the newest first."""
    recent = text("""
        SELECT marks FROM answers WHERE volunteer_id = :id AND is_control AND marks <> 0
            AND id > (SELECT forgiven_up_to FROM volunteers WHERE id = :id) ORDER BY id DESC LIMIT :most""")
    return list(connection.scalars(recent, {"id": volunteer_id, "most": most}))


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
