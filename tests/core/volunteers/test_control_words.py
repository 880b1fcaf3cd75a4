import pytest
from hypothesis import given
from hypothesis import strategies as st

from jazu.core.consensus.rules import Rule, Status
from jazu.core.consensus.verdicts import Verdict
from jazu.core.volunteers.control_words import control_share, makes_control_word, standing_after_control
from jazu.core.volunteers.reputation import Mark, Record, habits_of
from jazu.core.volunteers.volunteer import Standing


@pytest.mark.parametrize(
    ("status", "rule", "confidence", "answers", "serves"),
    [
        (Status.ACCEPTED, Rule.AGREEMENT, 0.99, 2, True),
        (Status.ACCEPTED, Rule.AGREEMENT, 0.9, 2, False),
        (Status.ACCEPTED, Rule.AGREEMENT, 0.99, 3, False),
        (Status.ACCEPTED, Rule.ONE_VOLUNTEER_AND_MODEL, 0.99, 1, False),
        (Status.ACCEPTED, Rule.MAINTAINER, 1.0, 5, True),
        (Status.PENDING, Rule.WAITING, 0.99, 2, False),
    ],
)
def test_only_undisputed_labels_serve_as_control_words(status, rule, confidence, answers, serves):
    assert makes_control_word(Verdict(status, rule, "сөз", confidence), answers) == serves


def test_suspects_get_the_most_control_words_and_regulars_the_fewest():
    regular, junk = habits_of(Record(sent=50, checked=50)), habits_of(Record(sent=50, checked=50, junk=30))
    shares = [control_share(habits, Standing.ACTIVE) for habits in (regular, habits_of(Record()), junk)]
    assert shares[0] < shares[1] < shares[2] == control_share(regular, Standing.WARNED)


@pytest.mark.parametrize(
    ("before", "marks", "after"),
    [
        (Standing.ACTIVE, [Mark.SLIPS] * 2, Standing.ACTIVE),
        (Standing.ACTIVE, [Mark.SLIPS, Mark.JUNK, Mark.JUNK], Standing.WARNED),
        (Standing.ACTIVE, [Mark.WRONG | Mark.SPECIAL_MISSED] * 6, Standing.ACTIVE),
        (Standing.WARNED, [Mark.JUNK] * 5, Standing.PAUSED),
        (Standing.WARNED, [Mark.ACCEPTED] * 4 + [Mark.JUNK] * 9, Standing.ACTIVE),
    ],
)
def test_recent_failures_set_the_standing(before, marks, after):
    assert standing_after_control(before, marks) is after


@given(st.lists(st.sampled_from([Mark.ACCEPTED, Mark.SLIPS, Mark.JUNK])))
def test_control_words_pause_nobody_unwarned_and_lift_no_ban_or_pause(marks):
    assert standing_after_control(Standing.ACTIVE, marks).may_work
    assert all(standing_after_control(stopped, marks) is stopped for stopped in (Standing.PAUSED, Standing.BANNED))
