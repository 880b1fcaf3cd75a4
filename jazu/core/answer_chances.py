"""How likely is one answer, if a given text is written?"""

from dataclasses import dataclass

from jazu.core.crowd import Crowd
from jazu.core.reputation import Habits
from jazu.text.alphabets import Alphabet

JUNK_CHANCE_PER_LETTER, LEAST_JUNK_CHANCE = 0.03, 1e-8
CAPITAL_TYPED_SMALL = 0.04
LEAST_WRONG_CASE_WHEN_ASKED = 0.02
# A tap takes less care than typing: the chance of the button with the written text, and that of any one other.
RIGHT_TAP, WRONG_TAP = 0.85, 0.1


@dataclass(frozen=True)
class Answer:
    text: str | None  # None means "this is no word"
    habits: Habits
    case_is_sure: bool = False  # the volunteer was asked about the first letter
    independent: bool = True  # False for a correction made after a hint
    seems_plain: bool = False  # the language expects a special letter that was not typed
    tapped_for: str | None = None  # what was typed, if `text` was then chosen among its likely spellings

    @property
    def could_differ(self) -> bool:
        """Whether the volunteer was able to give the spelling that the language expects."""
        return not self.seems_plain or self.tapped_for is not None or self.habits.record.special_typed > 0


@dataclass(frozen=True)
class Chances:
    """Of one answer, if its volunteer read a text rightly, slipped, or typed without looking."""

    right: float
    slipped: float
    junk: float

    def times(self, factor: float) -> "Chances":
        return Chances(self.right * factor, self.slipped * factor, self.junk)


def chances_of(answer: Answer, written: str, alphabet: Alphabet, crowd: Crowd) -> Chances:
    text, habits, small = answer.text or "", answer.habits, alphabet.with_small_start
    typed, small_written = small(answer.tapped_for or text), small(written)
    right, slipped = float(typed == small_written), crowd.slip_chance(small_written, typed)
    if not right and alphabet.has_special_letter(written) and not alphabet.has_special_letter(typed):
        lacks_layout = 1.0 if answer.tapped_for else habits.lacks_layout
        plain = "".join(alphabet.stand_ins.get(letter, letter)[0] for letter in small_written)
        right = lacks_layout * alphabet.is_typed_without_layout(typed, small_written)
        slipped += lacks_layout * crowd.slip_chance(plain, typed)
    junk = habits.junk * max(JUNK_CHANCE_PER_LETTER ** len(text), LEAST_JUNK_CHANCE)
    tap = 1.0 if answer.tapped_for is None else RIGHT_TAP if small(text) == small_written else WRONG_TAP
    return Chances(right, slipped, junk).times(tap * _case_chance(answer, written, alphabet) * (1 - habits.junk))


def _case_chance(answer: Answer, written: str, alphabet: Alphabet) -> float:
    typed_capital, is_capital = (alphabet.with_small_start(text) != text for text in (answer.text or "", written))
    if typed_capital == is_capital:
        return 1.0
    if answer.case_is_sure:
        return max(LEAST_WRONG_CASE_WHEN_ASKED, answer.habits.slips / 2)  # a careless tap hits either button
    return answer.habits.capitalises if typed_capital else CAPITAL_TYPED_SMALL
