"""What becomes of an answer. Its text never changes: a correction withdraws the answer and adds another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from jazu.core.assignments import Assignment
from jazu.core.verdicts import Verdict
from jazu.text.alphabets import Alphabet


class Reason(StrEnum):
    """Why a volunteer said that a crop is no word."""

    UNREADABLE = "unreadable"
    NO_WORD = "no_word"
    CUT_BADLY = "cut_badly"


@dataclass(frozen=True)
class SentAnswer:
    volunteer_id: int
    crop_id: int
    raw_text: str | None  # None for "this is no word"
    text: str | None
    message_id: int | None = None
    model_id: int | None = None
    reading: str | None = None
    similarity: float | None = None  # to the reading; the volunteer is shown it
    is_control: bool = False
    independent: bool = True
    case_is_sure: bool = False
    is_withdrawn: bool = False
    id: int | None = None  # once it is stored


@dataclass(frozen=True)
class Admission:
    answer: SentAnswer
    corrects: SentAnswer | None
    ends_assignment: bool


def admit(
    answer: SentAnswer, held: Assignment | None, shown: Assignment | None, earlier: Sequence[SentAnswer]
) -> Admission | None:
    """An answer is for the crop that is `held`, or for one that was `shown` before. A repeat is not stored again.

    `earlier` holds the same volunteer's answers to the same crop.
    """
    is_held = held is not None and held.crop_id == answer.crop_id
    assignment, live = held if is_held else shown, live_answer(earlier)
    if assignment is None or (live and live.text == answer.text):
        return None
    saw_feedback = any(other.similarity is not None for other in earlier)
    return Admission(replace(answer, is_control=assignment.is_control, independent=not saw_feedback), live, is_held)


def live_answer(answers: Sequence[SentAnswer]) -> SentAnswer | None:
    return next((answer for answer in answers if not answer.is_withdrawn), None)


def case_choices(answer: SentAnswer, verdict: Verdict, alphabet: Alphabet) -> tuple[str, ...]:
    """The answer with a small and with a capital first letter, if the volunteer is to be asked which is written."""
    if answer.text and answer.text == verdict.text and verdict.case_is_unclear and not answer.is_control:
        return alphabet.with_small_start(answer.text), answer.text
    return ()


def with_sure_case(answer: SentAnswer | None, alphabet: Alphabet, *, capital: bool) -> SentAnswer | None:
    """None if there is no typed answer to settle."""
    if answer is None or answer.text is None:
        return None
    settled = (alphabet.with_capital_start if capital else alphabet.with_small_start)(answer.text)
    return replace(answer, text=settled, case_is_sure=True)
