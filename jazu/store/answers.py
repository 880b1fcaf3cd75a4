"""Answers and skips, each stored in one transaction with the verdict that follows from it.

An answer's text never changes. A correction withdraws the answer and adds another.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, text

from jazu.core.verdicts import Verdict
from jazu.store import assignments
from jazu.store.assignments import Assignment, LeaseTerms
from jazu.store.judging import Examine, Judge
from jazu.store.prepared import Prepared

_ADD = Prepared("""
    INSERT INTO answers (crop_id, volunteer_id, raw_text, text, is_control, independent, case_is_sure, message_id,
        model_id, reading, similarity)
    VALUES (:crop_id, :volunteer_id, :raw_text, :text, :is_control, :independent, :case_is_sure, :message_id,
        :model_id, :reading, :similarity)""")
_EARLIER = Prepared("SELECT * FROM answers WHERE crop_id = :crop AND volunteer_id = :volunteer ORDER BY id DESC")
_WITHDRAW = text("UPDATE answers SET withdrawn_at = now() WHERE id = :id")


class Reason(StrEnum):
    UNREADABLE = "unreadable"
    NO_WORD = "no_word"
    CUT_BADLY = "cut_badly"


@dataclass(frozen=True)
class NewAnswer:
    volunteer_id: int
    crop_id: int
    raw_text: str | None  # None for "this is no word"
    text: str | None
    message_id: int | None = None
    model_id: int | None = None
    reading: str | None = None
    similarity: float | None = None


@dataclass(frozen=True)
class Stored:
    verdict: Verdict
    is_control: bool
    is_correction: bool


def record_answer(
    connection: Connection, answer: NewAnswer, judge: Judge, examine: Examine, shown: Assignment | None = None
) -> Stored | None:
    """Store an answer to the open assignment, or to `shown`, a crop that the volunteer is known to have had.

    Return None, and store nothing, for any other crop and for a repeat of the answer that stands.
    """
    held = assignments.lock_current(connection, answer.volunteer_id)
    is_held = held is not None and held.crop_id == answer.crop_id
    if not (assignment := held if is_held else shown):
        return None
    earlier = _earlier(connection, answer.volunteer_id, answer.crop_id)
    standing = next((row for row in earlier if not row.withdrawn_at), None)
    if standing and standing.text == answer.text:
        return None
    if is_held:
        assignments.close(connection, answer.volunteer_id)
    assignments.lock_crop(connection, answer.crop_id)
    if standing:
        connection.execute(_WITHDRAW, {"id": standing.id})
    saw_feedback = any(row.similarity is not None for row in earlier)
    flags = {"is_control": assignment.is_control, "independent": not saw_feedback, "case_is_sure": False}
    _ADD.run(connection, **vars(answer) | flags)
    verdict = judge(connection, answer.crop_id, None if assignment.is_control else examine)
    return Stored(verdict, assignment.is_control, is_correction=standing is not None)


def record_skip(connection: Connection, volunteer_id: int, crop_id: int, judge: Judge) -> bool:
    held = assignments.lock_current(connection, volunteer_id)
    if held is None or held.crop_id != crop_id:
        return False
    assignments.close(connection, volunteer_id)
    skipping = text("INSERT INTO skips VALUES (:crop, :volunteer) ON CONFLICT DO NOTHING")
    connection.execute(skipping, {"crop": crop_id, "volunteer": volunteer_id})
    if not held.is_control:
        judge(connection, crop_id)
    return True


def undo_last_answer(connection: Connection, volunteer_id: int, judge: Judge, terms: LeaseTerms) -> bool:
    """Withdraw it and hand its crop back. Only the very last answer can be undone, so a repeat does no harm."""
    assignments.lock_current(connection, volunteer_id)
    newest = text("SELECT * FROM answers WHERE volunteer_id = :volunteer ORDER BY id DESC LIMIT 1")
    last = connection.execute(newest, {"volunteer": volunteer_id}).first()
    if last is None or last.withdrawn_at:
        return False
    assignments.lock_crop(connection, last.crop_id)
    connection.execute(_WITHDRAW, {"id": last.id})
    judge(connection, last.crop_id)
    assignments.hand_back(connection, volunteer_id, Assignment(last.crop_id, last.is_control), terms)
    return True


def confirm_case(connection: Connection, volunteer_id: int, crop_id: int, capital: bool, judge: Judge) -> str | None:
    """Settle the first letter of the volunteer's answer, and return the text."""
    assignments.lock_current(connection, volunteer_id)
    standing = next((row for row in _earlier(connection, volunteer_id, crop_id) if not row.withdrawn_at), None)
    if standing is None or standing.text is None:
        return None
    alphabet = judge.rules.alphabet
    settled = (alphabet.with_capital_start if capital else alphabet.with_small_start)(standing.text)
    if not standing.case_is_sure or settled != standing.text:
        assignments.lock_crop(connection, crop_id)
        connection.execute(_WITHDRAW, {"id": standing.id})
        _ADD.run(connection, **{**standing._asdict(), "text": settled, "case_is_sure": True})
        judge(connection, crop_id)
    return settled


def give_reason(connection: Connection, volunteer_id: int, crop_id: int, reason: Reason) -> None:
    giving = text("""
        WITH given AS (
            UPDATE answers SET reason = :reason WHERE crop_id = :crop AND volunteer_id = :volunteer
                AND withdrawn_at IS NULL AND text IS NULL AND reason IS NULL RETURNING crop_id)
        UPDATE pages SET cut_reports = cut_reports + 1 FROM given JOIN crops ON crops.id = given.crop_id
        WHERE pages.id = crops.page_id AND :reason = 'cut_badly'""")
    connection.execute(giving, {"crop": crop_id, "volunteer": volunteer_id, "reason": reason.value})


def _earlier(connection: Connection, volunteer_id: int, crop_id: int) -> list[Any]:
    return _EARLIER.run(connection, crop=crop_id, volunteer=volunteer_id)
