"""When is a volunteer told how to get a keyboard layout with the special letters? Once at most."""

from jazu.core.reputation import KNOWN_HABIT, Record, habits_of
from jazu.core.rules import Rules

ANSWERS_BEFORE_LAYOUT_TIP = 20
SPECIAL_LETTERS_THAT_ARE_COMMON = 5  # in an alphabet; with so many, never typing one is telling


def needs_layout_tip(record: Record, tipped_at_answer: int | None, rules: Rules) -> bool:
    if tipped_at_answer is not None:
        return False
    never = not record.special_typed and record.small_starts + record.capital_starts >= ANSWERS_BEFORE_LAYOUT_TIP
    lacks_layout = habits_of(record, rules.crowd).lacks_layout >= KNOWN_HABIT
    return lacks_layout or (never and len(rules.alphabet.special_letters) >= SPECIAL_LETTERS_THAT_ARE_COMMON)
