"""When is a volunteer told how to get a keyboard layout with the special letters?"""

from jazu.core.reputation import KNOWN_HABIT, Record, habits_of
from jazu.core.verdicts import Rules

ANSWERS_BEFORE_LAYOUT_TIP = 20
ANSWERS_BETWEEN_LAYOUT_TIPS = 100
SPECIAL_LETTERS_THAT_ARE_COMMON = 5  # in an alphabet; with so many, never typing one is telling


def needs_layout_tip(record: Record, tipped_at_answer: int | None, rules: Rules) -> bool:
    lacks_layout = habits_of(record, rules.special_share).lacks_layout >= KNOWN_HABIT
    if tipped_at_answer is not None:
        return lacks_layout and record.sent >= tipped_at_answer + ANSWERS_BETWEEN_LAYOUT_TIPS
    never = not record.special_typed and record.small_starts + record.capital_starts >= ANSWERS_BEFORE_LAYOUT_TIP
    return lacks_layout or (never and len(rules.alphabet.special_letters) >= SPECIAL_LETTERS_THAT_ARE_COMMON)
