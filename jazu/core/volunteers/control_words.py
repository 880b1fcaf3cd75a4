"""Which labels serve as control words, how often a volunteer gets one, and what failing them leads to."""

from collections.abc import Sequence

from jazu.core.consensus.rules import VOLUNTEERS_TO_AGREE, Rule, Status
from jazu.core.consensus.verdicts import Verdict
from jazu.core.volunteers.reputation import Habits, Mark
from jazu.core.volunteers.volunteer import Standing

CONTROL_CONFIDENCE = 0.96
NEWCOMER_ANSWERS = 15
CONTROL_SHARE_NEWCOMER = 0.05
CONTROL_SHARE_REGULAR = 0.015
CONTROL_SHARE_SUSPECT = 0.7
SUSPECT_ERRORS = 0.4
RECENT_CONTROLS = 6
FAILURES_TO_WARN = 3
FAILURES_TO_PAUSE = 5
_FAILURE = Mark.SLIPS | Mark.JUNK  # a phone's capital or a missing layout is none


def makes_control_word(verdict: Verdict, answers: int) -> bool:
    """A confident label that a maintainer gave, or that needed no third answer. An imported one is always used."""
    is_sure = verdict.status is Status.ACCEPTED and bool(verdict.text) and verdict.confidence >= CONTROL_CONFIDENCE
    return is_sure and (verdict.rule is Rule.MAINTAINER or answers == VOLUNTEERS_TO_AGREE)


def control_share(habits: Habits, standing: Standing) -> float:
    """The chance that the volunteer's next crop is a control word. Their speed plays no part."""
    if standing is Standing.WARNED or habits.junk + habits.slips >= SUSPECT_ERRORS:
        return CONTROL_SHARE_SUSPECT
    return CONTROL_SHARE_NEWCOMER if habits.record.sent < NEWCOMER_ANSWERS else CONTROL_SHARE_REGULAR


def standing_after_control(standing: Standing, marks_newest_first: Sequence[int]) -> Standing:
    """By the marks of the volunteer's answers to control words. Nobody is paused without a warning first."""
    failures = sum(bool(marks & _FAILURE) for marks in marks_newest_first[:RECENT_CONTROLS])
    if not standing.may_work:
        return standing
    if failures < FAILURES_TO_WARN:
        return Standing.ACTIVE
    return Standing.PAUSED if standing is Standing.WARNED and failures >= FAILURES_TO_PAUSE else Standing.WARNED
