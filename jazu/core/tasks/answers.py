"""What becomes of an answer. Its text never changes: a correction withdraws the answer and adds another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from jazu.core.tasks.task import Assignment
from jazu.text.alphabets import Alphabet


class Reason(StrEnum):
    """Why a volunteer said that a crop is no word."""

    UNREADABLE = "unreadable"
    NO_WORD = "no_word"
    CUT_BADLY = "cut_badly"


@dataclass(frozen=True)
class Answer:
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
    seems_plain: bool = False  # the language expects a special letter that was not typed
    is_tapped: bool = False  # `text` was chosen among the likely spellings of `raw_text`
    is_withdrawn: bool = False
    id: int | None = None  # once it is stored

    @property
    def is_tap(self) -> bool:
        return self.is_tapped or self.case_is_sure


@dataclass(frozen=True)
class Admission:
    answer: Answer
    corrects: Answer | None


def admit(
    answer: Answer,
    held: Assignment | None,
    shown: Assignment | None,
    earlier: Sequence[Answer],
    *,
    match_is_a_hint: bool = False,
) -> Admission | None:
    """An answer is for the crop that is `held`, or for one that was `shown` before. A repeat is not stored again.

    `earlier` holds the same volunteer's answers to the same crop. The match to the model's reading is a hint if the
    model is proven, and so is a second one from any model, as the volunteer may be fishing for that reading.
    """
    is_held = held is not None and held.crop_id == answer.crop_id
    assignment, live = held if is_held else shown, live_answer(earlier)
    if (
        assignment is None
        or (live and live.text == answer.text)
        or (live and live.is_tap and live.raw_text == answer.raw_text)
    ):
        return None
    matches = sum(other.similarity is not None and not other.is_tap for other in earlier)
    saw_hint = matches > (0 if match_is_a_hint else 1)
    return Admission(replace(answer, is_control=assignment.is_control, independent=not saw_hint), live)


def live_answer(answers: Sequence[Answer]) -> Answer | None:
    return next((answer for answer in answers if not answer.is_withdrawn), None)


def with_sure_case(answer: Answer | None, alphabet: Alphabet, *, capital: bool) -> Answer | None:
    """None if there is no typed answer to settle."""
    if answer is None or answer.text is None:
        return None
    settled = (alphabet.with_capital_start if capital else alphabet.with_small_start)(answer.text)
    return replace(answer, text=settled, case_is_sure=True)
