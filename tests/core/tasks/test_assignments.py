from datetime import timedelta

import pytest

from jazu.core.consensus.rules import Policy
from jazu.core.tasks.task import Assignment, Held, TaskStep, chosen_assignment, lease_terms, next_step

FIRST, SECOND = Assignment(1), Assignment(2)


@pytest.mark.parametrize(
    ("held", "for_current", "for_next"),
    [
        (Held(), TaskStep.LEASE_NEW, TaskStep.GIVE_NONE),
        (Held(FIRST), TaskStep.RENEW, TaskStep.LEASE_NEW),
        (Held(FIRST, SECOND), TaskStep.RENEW, TaskStep.RENEW),
        (Held(None, SECOND), TaskStep.MOVE_UP, TaskStep.MOVE_UP),
    ],
)
def test_a_volunteer_keeps_what_they_hold_before_getting_more(held, for_current, for_next):
    assert (next_step(held, is_next=False), next_step(held, is_next=True)) == (for_current, for_next)


def test_where_one_answer_may_be_enough_a_crop_goes_to_one_volunteer_at_a_time():
    at_once = {policy: lease_terms(policy, timedelta(minutes=1)).most_at_once for policy in Policy}
    assert at_once == {Policy.DOUBLE: 2, Policy.ASSISTED: 1}


def test_a_control_word_takes_the_real_crops_place():
    assert (chosen_assignment(1, None), chosen_assignment(1, 9)) == (FIRST, Assignment(9, is_control=True))
