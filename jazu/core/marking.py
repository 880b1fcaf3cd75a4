"""Marks a crop's answers against its verdict, which keeps the volunteers' records in step with the verdicts."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from jazu.core.crop_history import StoredAnswer
from jazu.core.reputation import Mark, Record, typing_marks, verdict_marks
from jazu.core.rules import Status
from jazu.core.verdicts import Verdict
from jazu.text.alphabets import Alphabet
from jazu.text.cleaning import clean


@dataclass
class RecordChange:
    """What to add to a volunteer's record."""

    counts: Record = field(default_factory=Record)
    compared: int = 0  # answers that have a similarity to the model's reading
    similarity: float = 0.0  # their sum


@dataclass(frozen=True)
class Marking:
    marks: dict[int, int]  # by answer id, where they have changed
    records: dict[tuple[int, date], RecordChange]  # by volunteer id, and the day of the answer


def mark_answers(answers: Sequence[StoredAnswer], verdict: Verdict, alphabet: Alphabet) -> Marking:
    marking = Marking({}, {})
    for answer in answers:
        if (marks := _marks(answer, verdict, alphabet)) == answer.marks:
            continue
        marking.marks[answer.id] = marks
        change = marking.records.setdefault((answer.volunteer_id, answer.day), RecordChange())
        change.counts = change.counts.plus(marks).plus(answer.marks, -1)
        if answer.similarity is not None:
            sent = bool(marks & Mark.SENT) - bool(answer.marks & Mark.SENT)
            change.compared += sent
            change.similarity += sent * answer.similarity
    return marking


def _marks(answer: StoredAnswer, verdict: Verdict, alphabet: Alphabet) -> int:
    if answer.is_withdrawn:
        return 0
    marks = typing_marks(answer.raw_text and clean(answer.raw_text, alphabet), alphabet)
    if answer.seems_plain:
        marks |= Mark.SEEMS_PLAIN
    if verdict.status in (Status.ACCEPTED, Status.REJECTED):
        # An imported label is stored as it was given.
        marks |= verdict_marks(answer.text, verdict.text and clean(verdict.text, alphabet), alphabet)
    return int(marks)
