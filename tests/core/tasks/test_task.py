from datetime import timedelta

from jazu.core.consensus.rules import Policy
from jazu.core.tasks.task import Item, chosen_item, lease_terms


def test_where_one_answer_may_be_enough_a_crop_goes_to_one_volunteer_at_a_time():
    at_once = {policy: lease_terms(policy, timedelta(minutes=1)).most_at_once for policy in Policy}
    assert at_once == {Policy.DOUBLE: 2, Policy.ASSISTED: 1}


def test_a_control_word_takes_the_real_crops_place():
    assert (chosen_item(1, None), chosen_item(1, 9)) == (Item(1), Item(9, is_control=True))
