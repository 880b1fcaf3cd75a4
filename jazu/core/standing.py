"""How often a volunteer gets a control word, and what failing them leads to. Speed plays no part."""

from collections.abc import Sequence
from enum import StrEnum

from jazu.core.reputation import Habits

NEWCOMER_ANSWERS = 15
CONTROL_SHARE_NEWCOMER = 0.05
CONTROL_SHARE_REGULAR = 0.015
CONTROL_SHARE_SUSPECT = 0.7
SUSPECT_ERRORS = 0.4
RECENT_CONTROLS = 6
FAILURES_TO_WARN = 3
FAILURES_TO_PAUSE = 5
KNOWN_HABIT = 0.9
ANSWERS_BEFORE_LAYOUT_TIP = 20
ANSWERS_BETWEEN_LAYOUT_TIPS = 100


class Standing(StrEnum):
    ACTIVE = "active"
    WARNED = "warned"
    PAUSED = "paused"
    BANNED = "banned"

    @property
    def may_work(self) -> bool:
        return self in (Standing.ACTIVE, Standing.WARNED)


def control_share(habits: Habits, standing: Standing) -> float:
    if standing is Standing.WARNED or habits.junk + habits.slips >= SUSPECT_ERRORS:
        return CONTROL_SHARE_SUSPECT
    return CONTROL_SHARE_NEWCOMER if habits.record.sent < NEWCOMER_ANSWERS else CONTROL_SHARE_REGULAR


def standing_after_control(standing: Standing, failed_newest_first: Sequence[bool]) -> Standing:
    """Nobody is paused without a warning first."""
    failures = sum(failed_newest_first[:RECENT_CONTROLS])
    if not standing.may_work:
        return standing
    if failures < FAILURES_TO_WARN:
        return Standing.ACTIVE
    return Standing.PAUSED if standing is Standing.WARNED and failures >= FAILURES_TO_PAUSE else Standing.WARNED


def needs_layout_tip(habits: Habits, tipped_at_answer: int | None, *, special_letters_are_common: bool) -> bool:
    record = habits.record
    if tipped_at_answer is not None:
        return habits.lacks_layout >= KNOWN_HABIT and record.sent >= tipped_at_answer + ANSWERS_BETWEEN_LAYOUT_TIPS
    never = not record.special_typed and record.small_starts + record.capital_starts >= ANSWERS_BEFORE_LAYOUT_TIP
    return habits.lacks_layout >= KNOWN_HABIT or (never and special_letters_are_common)
