"""A volunteer's record, and the habits that it points to."""

import math
from dataclasses import dataclass
from enum import IntFlag, auto
from functools import cache
from operator import add, mul
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from jazu.core.volunteers.crowd import Crowd
from jazu.text.alphabets import Alphabet

# What is usual in the crowd is assumed of a newcomer, and is worth so many checked answers.
SLIPS_WEIGHT, JUNK_WEIGHT = 10, 1.5
JUNK_BELOW_SIMILARITY = 0.3
# How often each kind of phone turns a small first letter into a capital: never, at times, and always.
CAPITALISING_RATES = (0.005, 0.5, 0.99)
PHONES_THAT_CAPITALISE_AT_TIMES = 0.08  # of those that do
LEAST_WORDS_WITH_CAPITALS = 0.25  # on the high side, so that a run of names does not look like a phone's doing
# How often an answer seems to the language to lack a special letter, without the layout and with it.
SEEMS_PLAIN_WITHOUT_LAYOUT, SEEMS_PLAIN_WITH_LAYOUT = 0.5, 0.04
# How often "no word" is pressed by somebody who does so without looking, and by an honest volunteer on poor pages.
BLIND_DELETIONS, HONEST_DELETIONS = 0.98, 0.5
BLIND_DELETERS = 0.02
SPECIAL_LETTERS_SKIPPED_WITH_LAYOUT = 0.03
# Pasting one is all that somebody without the layout can do.
SPECIAL_LETTERS_TYPED_WITHOUT_LAYOUT = 0.005
ANSWERS_TO_PROVE = 2
MAX_PROVEN_ERRORS = 0.25
KNOWN_HABIT = 0.9  # the chance from which a habit counts as a fact
ANSWERS_TO_KNOW_THE_LANGUAGE = 30
MOST_SPECIAL_SHARE = 0.9
_USUAL = Crowd()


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
    SEEMS_PLAIN = auto()  # the language expects a special letter that it lacks
    NO_WORD = auto()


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
    seems_plain: int = 0
    no_word: int = 0

    def plus(self, marks: int, times: int = 1) -> "Record":
        return Record._make(map(add, self, _counts(int(marks), times)))


@cache
def _counts(marks: int, times: int) -> tuple[int, ...]:
    return tuple(times * (marks >> place & 1) for place in range(len(Record._fields)))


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
    marks = Mark.SENT | Mark.NO_WORD if typed is None else Mark.SENT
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
    if alphabet.is_typed_without_layout(label, text):  # Just as likely, it is the label that lacks a special letter.
        return Mark.CHECKED | Mark.WRONG
    # Any slip in a word of one or two letters leaves nothing of it.
    is_junk = Levenshtein.distance(text, label) > max(2, (1 - JUNK_BELOW_SIMILARITY) * max(len(text), len(label)))
    return Mark.CHECKED | Mark.WRONG | (Mark.JUNK if is_junk else Mark.SLIPS)


def special_share_of(with_special_letter: int, typed: int) -> float:
    """Of everybody's typed answers, the share with a special letter. It stays low until there are enough to tell."""
    return min(MOST_SPECIAL_SHARE, with_special_letter / (typed + ANSWERS_TO_KNOW_THE_LANGUAGE))


def habits_of(record: Record, crowd: Crowd = _USUAL) -> Habits:
    junk = (record.junk + crowd.junk * JUNK_WEIGHT) / (record.checked + JUNK_WEIGHT)
    return Habits(
        slips=(record.slips + crowd.slips * SLIPS_WEIGHT) / (record.checked - record.junk + SLIPS_WEIGHT),
        junk=max(junk, min(0.99, _deletes_blindly(record))),
        capitalises=_capitalises(record, crowd),
        lacks_layout=_lacks_layout(record, crowd),
        record=record,
    )


def _capitalises(record: Record, crowd: Crowd) -> float:
    """Needs no verdicts: a phone that capitalises sends hardly any small first letters."""
    some, at_times = crowd.capitalising_phones, PHONES_THAT_CAPITALISE_AT_TIMES
    fits = []
    for rate, share in zip(CAPITALISING_RATES, (1 - some, some * at_times, some * (1 - at_times)), strict=True):
        small = (1 - max(LEAST_WORDS_WITH_CAPITALS, crowd.capital_starts)) * (1 - rate)
        fits.append(
            math.log(share) + record.small_starts * math.log(small) + record.capital_starts * math.log1p(-small)
        )
    best = max(fits)
    weights = [math.exp(fit - best) for fit in fits]
    return sum(map(mul, CAPITALISING_RATES, weights)) / sum(weights)


def _lacks_layout(record: Record, crowd: Crowd) -> float:
    typed, words = record.special_typed, record.small_starts + record.capital_starts
    # Words whose verdicts are still out count too: by now a few of them should have had a special letter.
    overdue = 0 if typed else crowd.special_share * words
    plain = _log_odds(record.seems_plain, words, SEEMS_PLAIN_WITHOUT_LAYOUT, SEEMS_PLAIN_WITH_LAYOUT)
    missed = -record.special_missed * math.log(SPECIAL_LETTERS_SKIPPED_WITH_LAYOUT)
    evidence = typed * math.log(SPECIAL_LETTERS_TYPED_WITHOUT_LAYOUT) + max(overdue, plain, missed)
    return min(0.99, max(_updated(crowd.without_layout, evidence), SPECIAL_LETTERS_SKIPPED_WITH_LAYOUT))


def _deletes_blindly(record: Record) -> float:
    """Needs no verdicts either, as two such volunteers would bear each other out."""
    return _updated(BLIND_DELETERS, _log_odds(record.no_word, record.sent, BLIND_DELETIONS, HONEST_DELETIONS))


def _log_odds(count: int, among: int, rate: float, other_rate: float) -> float:
    return count * math.log(rate / other_rate) + (among - count) * math.log((1 - rate) / (1 - other_rate))


def _updated(chance: float, log_odds: float) -> float:
    return 1 / (1 + (1 - chance) / chance * math.exp(min(30, -log_odds)))
