"""What a volunteer may be asked or told after an answer. It comes from the answer and the language, never the ink."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

from jazu.core.consensus.model_evidence import both_cases
from jazu.core.consensus.rules import Rules, Status
from jazu.core.consensus.verdicts import Verdict
from jazu.core.tasks.answers import Answer
from jazu.core.volunteers.reputation import KNOWN_HABIT, Habits, Record, habits_of
from jazu.text.alphabets import Alphabet

MOST_OTHER_SPELLINGS = 3
LEAST_OFFERED_SHARE = 0.005
# With less of the language's belief than this, a text seems to lack a special letter.
PLAIN_BELOW_SHARE = 0.3
ASKED_BELOW_SHARE = 0.9
SEEMS_TO_LACK_LAYOUT = 0.3
MAY_ADD_CAPITALS = 0.1

Spellings = Mapping[str, float]  # as `spellings_behind` gives them, for the answer with a small first letter
ANSWERS_BEFORE_LAYOUT_TIP = 20
SPECIAL_LETTERS_THAT_ARE_COMMON = 5  # in an alphabet; with so many, never typing one is telling


@dataclass(frozen=True)
class Question:
    topic: Literal["case", "spelling"]
    choices: dict[str, str]  # each button's word, by the key that a tap sends back

    @classmethod
    def about(cls, spellings: list[str], alphabet: Alphabet, *, settles_case: bool) -> "Question":
        words = both_cases(spellings, alphabet) if settles_case else spellings
        if len(spellings) == 1:
            return cls("case", {str(capital): word for capital, word in enumerate(words)})
        return cls("spelling", {_key(word, settles_case): word for word in words})


def seems_plain(text: str, spellings: Spellings, alphabet: Alphabet) -> bool:
    return spellings[alphabet.with_small_start(text)] < PLAIN_BELOW_SHARE


def question_after(
    answer: Answer, verdict: Verdict, habits: Habits, spellings: Spellings, alphabet: Alphabet
) -> Question | None:
    """One tap settles both spelling and case. Nothing is asked that could not help the verdict."""
    if not answer.text or answer.is_control:
        return None
    small = alphabet.with_small_start(answer.text)
    may_be_the_phone = small != answer.text and habits.capitalises >= MAY_ADD_CAPITALS
    may_lack_letters = habits.lacks_layout >= SEEMS_TO_LACK_LAYOUT and spellings.get(small, 1.0) < ASKED_BELOW_SHARE
    offered = offered_spellings(small, spellings) if may_lack_letters else [small]
    if verdict.case_is_unclear:
        agreed = alphabet.with_small_start(verdict.text or "")
        agrees = agreed == small or alphabet.is_typed_without_layout(small, agreed)
        return Question.about(offered, alphabet, settles_case=True) if may_be_the_phone and agrees else None
    if len(offered) == 1 or verdict.status is Status.ACCEPTED:
        return None
    if small != answer.text and not may_be_the_phone:
        offered = list(map(alphabet.with_capital_start, offered))
    return Question.about(offered, alphabet, settles_case=may_be_the_phone)


def offered_spellings(typed: str, spellings: Spellings) -> list[str]:
    """The likeliest first, and the volunteer's own among them."""
    others = [text for text, share in spellings.items() if text != typed and share >= LEAST_OFFERED_SHARE]
    return [text for text in spellings if text == typed or text in others[:MOST_OTHER_SPELLINGS]] or [typed]


def after_tap(answer: Answer, key: str, offered: list[str], alphabet: Alphabet) -> Answer | None:
    """None if the key is that of no button for this answer."""
    for choice, settles_case in product(both_cases(offered, alphabet), (False, True)):
        if key == _key(choice, settles_case):
            return replace(answer, text=choice, is_tapped=True, case_is_sure=settles_case)
    return None


def _key(choice: str, settles_case: bool) -> str:
    """A whole word may not fit in a Telegram button's 64 bytes of data."""
    return f"{zlib.crc32(choice.encode()):08x}{settles_case:d}"


def needs_layout_tip(record: Record, tipped_at_answer: int | None, rules: Rules) -> bool:
    if tipped_at_answer is not None:
        return False
    never = not record.special_typed and record.small_starts + record.capital_starts >= ANSWERS_BEFORE_LAYOUT_TIP
    lacks_layout = habits_of(record, rules.crowd).lacks_layout >= KNOWN_HABIT
    return lacks_layout or (never and len(rules.alphabet.special_letters) >= SPECIAL_LETTERS_THAT_ARE_COMMON)
