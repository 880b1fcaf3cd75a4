"""A volunteer's record, and the habits that it points to."""

import math
from dataclasses import dataclass
from enum import IntFlag, auto
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from jazu.text.alphabets import Alphabet

# What is assumed of a newcomer, and how many checked answers that assumption is worth.
NEWCOMER_SLIPS, SLIPS_WEIGHT = 0.07, 10
NEWCOMER_JUNK, JUNK_WEIGHT = 0.02, 1.5
JUNK_BELOW_SIMILARITY = 0.3
# Kinds of phone: how often it turns a small first letter into a capital, and its share of all phones.
PHONES = ((0.005, 0.65), (0.5, 0.03), (0.99, 0.32))
WORDS_WITH_CAPITALS = 0.25  # on the high side, so that a run of names does not look like a phone's doing
NEWCOMERS_WITHOUT_LAYOUT = 0.1
SPECIAL_LETTERS_SKIPPED_WITH_LAYOUT = 0.03
# Pasting one is all that somebody without the layout can do.
SPECIAL_LETTERS_TYPED_WITHOUT_LAYOUT = 0.005
ANSWERS_TO_PROVE = 4
MAX_PROVEN_ERRORS = 0.25
KNOWN_HABIT = 0.9  # the chance from which a habit counts as a fact
ANSWERS_TO_KNOW_THE_LANGUAGE = 30
MOST_SPECIAL_SHARE = 0.9


class Mark(IntFlag):
    """What one answer adds to a record. The values are stored, so new ones go last."""

    SENT = auto()
    CHECKED = auto()  # its crop is accepted or rejected
    WRONG = auto()  # it differs from that verdict
    ACCEPTED = auto()  # it is right, but for a phone's capital
    SLIPS = auto()
    JUNK = auto()
    SMALL_STARTS = auto()
    CAPITAL_STARTS = auto()
    SPECIAL_TYPED = auto()
    SPECIAL_MISSED = auto()


class Record(NamedTuple):
    """How many of a volunteer's answers carry each mark."""

    sent: int = 0
    checked: int = 0
    wrong: int = 0
    accepted: int = 0
    slips: int = 0
    junk: int = 0
    small_starts: int = 0
    capital_starts: int = 0
    special_typed: int = 0
    special_missed: int = 0

    def plus(self, marks: int, times: int = 1) -> "Record":
        return Record(*(count + times * (marks >> place & 1) for place, count in enumerate(self)))


@dataclass(frozen=True)
class Habits:
    """The chance that the volunteer's next answer shows each habit."""

    slips: float
    junk: float
    capitalises: float
    lacks_layout: float
    record: Record

    @property
    def is_credible(self) -> bool:
        return self.junk < 0.5

    @property
    def is_proven(self) -> bool:
        errors = self.record.slips + self.record.junk + self.record.special_missed
        return self.record.checked >= ANSWERS_TO_PROVE and errors <= MAX_PROVEN_ERRORS * self.record.checked


def typing_marks(typed: str | None, alphabet: Alphabet) -> Mark:
    marks = Mark.SENT
    if typed is not None:
        if alphabet.with_capital_start(typed) != typed:
            marks |= Mark.SMALL_STARTS
        if alphabet.with_small_start(typed) != typed:
            marks |= Mark.CAPITAL_STARTS
        if alphabet.has_special_letter(typed):
            marks |= Mark.SPECIAL_TYPED
    return marks


def verdict_marks(text: str | None, label: str | None, alphabet: Alphabet) -> Mark:
    """Compare an answer with its crop's verdict. None stands for "no word" in both."""
    if text is None or label is None:
        return Mark.CHECKED | (Mark.ACCEPTED if text == label else Mark.WRONG | Mark.SLIPS)
    if label in (text, alphabet.with_small_start(text)):
        return Mark.CHECKED | Mark.ACCEPTED
    text, label = alphabet.with_small_start(text), alphabet.with_small_start(label)
    if alphabet.is_typed_without_layout(text, label):
        return Mark.CHECKED | Mark.WRONG | Mark.SPECIAL_MISSED
    # Any slip in a word of one or two letters leaves nothing of it.
    is_junk = Levenshtein.distance(text, label) > max(2, (1 - JUNK_BELOW_SIMILARITY) * max(len(text), len(label)))
    return Mark.CHECKED | Mark.WRONG | (Mark.JUNK if is_junk else Mark.SLIPS)


def special_share_of(with_special_letter: int, typed: int) -> float:
    """Of everybody's typed answers, the share with a special letter. It stays low until there are enough to tell."""
    return min(MOST_SPECIAL_SHARE, with_special_letter / (typed + ANSWERS_TO_KNOW_THE_LANGUAGE))


def habits_of(record: Record, special_share: float = 0.0) -> Habits:
    """`special_share` is the share of everybody's answers that have a special letter."""
    return Habits(
        slips=(record.slips + NEWCOMER_SLIPS * SLIPS_WEIGHT) / (record.checked - record.junk + SLIPS_WEIGHT),
        junk=(record.junk + NEWCOMER_JUNK * JUNK_WEIGHT) / (record.checked + JUNK_WEIGHT),
        capitalises=_capitalises(record),
        lacks_layout=_lacks_layout(record, special_share),
        record=record,
    )


def _capitalises(record: Record) -> float:
    """Needs no verdicts: a phone that capitalises sends hardly any small first letters."""
    fits = []
    for rate, share in PHONES:
        small = (1 - WORDS_WITH_CAPITALS) * (1 - rate)
        fits.append(
            math.log(share) + record.small_starts * math.log(small) + record.capital_starts * math.log1p(-small)
        )
    weights = [math.exp(fit - max(fits)) for fit in fits]
    return sum(rate * weight for (rate, _), weight in zip(PHONES, weights, strict=True)) / sum(weights)


def _lacks_layout(record: Record, special_share: float) -> float:
    typed, missed = record.special_typed, record.special_missed
    # Words whose verdicts are still out count too: by now a few of them should have had a special letter.
    overdue = 0 if typed else special_share * (record.small_starts + record.capital_starts)
    log_odds = (
        math.log(NEWCOMERS_WITHOUT_LAYOUT / (1 - NEWCOMERS_WITHOUT_LAYOUT))
        + typed * math.log(SPECIAL_LETTERS_TYPED_WITHOUT_LAYOUT)
        + max(overdue, -missed * math.log(SPECIAL_LETTERS_SKIPPED_WITH_LAYOUT))
    )
    chance = 1 / (1 + math.exp(min(30, -log_odds)))
    return min(0.99, max(chance, SPECIAL_LETTERS_SKIPPED_WITH_LAYOUT))
