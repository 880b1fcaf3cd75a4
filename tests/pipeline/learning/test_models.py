from dataclasses import replace

import pytest

from jazu.datasets.splits import SplitBy, SplitPlan
from jazu.errors import JazuError
from jazu.pipeline.learning.models import add_and_use_model, ensure_starter, offer_model, prove_model, use_model
from jazu.pipeline.splits import set_project_plan
from tests.support.projects import add_page, column, rows


def add_labels(campaign, count, split="train", readers=2):
    """Return their crops' fingerprints."""
    accepting = """UPDATE crops SET status = 'accepted', label = 'сөз', given_split = :split, readers = :readers,
        by_model = true, decided_at = now() WHERE id = ANY(:ids) RETURNING fingerprint"""
    return frozenset(column(campaign, accepting, split=split, readers=readers, ids=add_page(campaign, count)))


@pytest.fixture
def starter(campaign):
    set_project_plan(campaign.engine, SplitPlan(SplitBy.CROP))
    ensure_starter(campaign)
    return campaign.model.reader.model


def test_a_candidate_is_compared_on_the_validation_split_alone(campaign, starter):
    for count, split in ((3, "train"), (30, "val"), (7, "test")):
        add_labels(campaign, count, split)
    offer = offer_model(campaign, replace(starter, trained_on=add_labels(campaign, 2, "val")))
    assert (offer.labels, offer.promoted) == (30, False)


def test_a_proof_leaves_out_crops_that_the_model_trained_on(campaign, starter):
    add_labels(campaign, 3)
    add_and_use_model(campaign, replace(starter, trained_on=add_labels(campaign, 2)))
    assert campaign.model.stored.proof.labels == 3


def test_a_proof_leaves_out_labels_that_a_model_decided(campaign, starter):
    add_labels(campaign, 3)
    add_labels(campaign, 2, readers=1)
    prove_model(campaign)
    assert campaign.model.stored.proof.labels == 3


def test_rolling_back_needs_an_earlier_model_and_choosing_needs_a_stored_one(campaign, starter):
    first = campaign.model.stored.id
    add_and_use_model(campaign, starter)
    assert use_model(campaign, None) == first
    for wanted, cause in ((None, "No other model"), (99, "no model 99")):
        with pytest.raises(JazuError, match=cause):
            use_model(campaign, wanted)
    assert rows(campaign, "SELECT id FROM models WHERE chosen_at IS NOT NULL") == [(first,)]
