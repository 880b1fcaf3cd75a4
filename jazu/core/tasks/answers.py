"""What becomes of an answer. Its text never changes: a correction withdraws the answer and adds another."""

import zlib
from collections.abc import Container, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum

from jazu.core.tasks.task import Item
from jazu.core.volunteers.reputation import Record
from jazu.text.alphabets import Alphabet
from jazu.text.cleaning import loosen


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
    independent: bool = True  # False for one that was given after a hint
    case_is_sure: bool = False
    seems_plain: bool = False  # the language expects a special letter that was not typed
    is_tapped: bool = False  # `text` was chosen among the likely spellings of `raw_text`
    # The rest is known once it is stored.
    id: int = 0
    day: date = date.min
    is_withdrawn: bool = False
    marks: int = 0  # what it adds to `record`
    record: Record = field(default_factory=Record)  # its volunteer's
    is_banned: bool = False
    person: int | None = None  # the same for the names of one browser, and for somebody who was forgotten and came back

    @property
    def is_tap(self) -> bool:
        return self.is_tapped or self.case_is_sure

    @property
    def counts(self) -> bool:
        return not (self.is_control or self.is_withdrawn or self.is_banned)


def admit(
    answer: Answer, item: Item, earlier: Sequence[Answer], hints: Container[int] = (), *, match_is_a_hint: bool = False
) -> Answer | None:
    """The answer as it is to be stored, or None for a repeat.

    `earlier` holds the same volunteer's answers to the same crop. The match to the model's reading is a hint if the
    model is proven, and so is a second one from any model, as the volunteer may be fishing for that reading. `hints`
    holds what the bot has read out to them since they were shown the crop.
    """
    live = live_answer(earlier)
    if live and (live.text == answer.text or (live.is_tap and live.raw_text == answer.raw_text)):
        return None
    matches = sum(other.similarity is not None and not other.is_tap for other in earlier)
    saw_hint = matches > (0 if match_is_a_hint else 1) or _repeats_a_hint(answer.text or "", hints)
    return replace(answer, is_control=item.is_control, independent=not saw_hint)


def hints_in(transcript: str) -> set[int]:
    """Each word and each whole line, as a checksum too short to give a private photo's text away."""
    lines = [loosen(line).split() for line in transcript.splitlines()]
    return {_checksum(text) for words in lines for text in (*words, "".join(words)) if text}


def _repeats_a_hint(text: str, hints: Container[int]) -> bool:
    words = loosen(text).split()
    return bool(words) and (_checksum("".join(words)) in hints or all(_checksum(word) in hints for word in words))


def _checksum(text: str) -> int:
    return zlib.crc32(text.encode()) % 2**15


def live_answer(answers: Sequence[Answer]) -> Answer | None:
    return next((answer for answer in answers if not answer.is_withdrawn), None)


def with_sure_case(answer: Answer, alphabet: Alphabet, *, capital: bool) -> Answer:
    settled = (alphabet.with_capital_start if capital else alphabet.with_small_start)(answer.text or "")
    return replace(answer, text=settled, case_is_sure=True)
