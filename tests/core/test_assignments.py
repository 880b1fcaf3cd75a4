from datetime import timedelta

import pytest

from jazu.core.assignments import Assignment, Held, Step, chosen_assignment, lease_terms, next_step
from jazu.core.rules import Policy

FIRST, SECOND = Assignment(1), Assignment(2)


@pytest.mark.parametrize(
    ("held", "for_current", "for_next"),
    [
        (Held(), Step.LEASE_NEW, Step.GIVE_NONE),
        (Held(FIRST), Step.RENEW, Step.LEASE_NEW),
        (Held(FIRST, SECOND), Step.RENEW, Step.RENEW),
        (Held(None, SECOND), Step.MOVE_UP, Step.MOVE_UP),
    ],
)
def test_a_volunteer_keeps_what_they_hold_before_getting_more(held, for_current, for_next):
    assert (next_step(held, is_next=False), next_step(held, is_next=True)) == (for_current, for_next)


def test_where_one_answer_may_be_enough_a_crop_goes_to_one_volunteer_at_a_time():
    at_once = {policy: lease_terms(policy, timedelta(minutes=1)).most_at_once for policy in Policy}
    assert at_once == {Policy.DOUBLE: 2, Policy.ASSISTED: 1}


def test_a_control_word_takes_the_real_crops_place():
    assert (chosen_assignment(1, None), chosen_assignment(1, 9)) == (FIRST, Assignment(9, is_control=True))
