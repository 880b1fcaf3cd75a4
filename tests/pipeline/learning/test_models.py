from dataclasses import replace
from pathlib import Path

import pytest

from jazu.core.actors import COMMAND_LINE
from jazu.core.models.label_free_check import CheckedReading
from jazu.datasets.splits import SplitBy, SplitPlan
from jazu.errors import JazuError
from jazu.pipeline.learning import models
from jazu.pipeline.learning.models import add_and_use_model, ensure_starter, offer_model, use_model
from jazu.pipeline.learning.proving import prove_model
from jazu.pipeline.publishing.splits import set_project_plan
from jazu.store.models import ModelOrigin, add_model, choose_model
from tests.support.neat_words import add_words
from tests.support.projects import ScriptedVolunteer, add_page, column, explain, rows


def add_labels(campaign, count, split="train", model_decided=False):
    """Return their crops' fingerprints."""
    accepting = """UPDATE crops SET status = 'accepted', label = 'сөз', given_split = :split, readers = 2,
        model_decided = :decided, decided_at = now() WHERE id = ANY(:ids) RETURNING fingerprint"""
    return frozenset(column(campaign, accepting, split=split, decided=model_decided, ids=add_page(campaign, count)))


@pytest.fixture
def starter(campaign):
    set_project_plan(campaign, COMMAND_LINE, SplitPlan(SplitBy.CROP))
    ensure_starter(campaign)
    return campaign.model.reader.model


def test_a_candidate_is_compared_on_the_validation_split_alone(campaign, starter):
    for count, split in ((3, "train"), (30, "val"), (7, "test")):
        add_labels(campaign, count, split)
    offer = offer_model(campaign, COMMAND_LINE, replace(starter, trained_on=add_labels(campaign, 2, "val")))
    assert (offer.labels, offer.promoted) == (30, False)


def test_a_proof_leaves_out_crops_that_the_model_trained_on(campaign, starter):
    add_labels(campaign, 3)
    add_and_use_model(campaign, COMMAND_LINE, replace(starter, trained_on=add_labels(campaign, 2)))
    assert campaign.model.stored.proof.labels == 3


def test_a_proof_leaves_out_labels_that_a_model_decided(campaign, starter):
    add_labels(campaign, 3)
    add_labels(campaign, 2, model_decided=True)
    prove_model(campaign)
    assert campaign.model.stored.proof.labels == 3


def test_rolling_back_needs_an_earlier_model_and_choosing_needs_a_stored_one(campaign, starter):
    first = campaign.model.stored.id
    add_and_use_model(campaign, COMMAND_LINE, starter)
    assert use_model(campaign, COMMAND_LINE, None) == first
    for wanted, cause in ((None, "No other model"), (99, "no model 99")):
        with pytest.raises(JazuError, match=cause):
            use_model(campaign, COMMAND_LINE, wanted)
    assert rows(campaign, "SELECT id FROM models WHERE chosen_at IS NOT NULL") == [(first,)]


def test_imported_labels_prove_no_model(campaign, starter):
    add_labels(campaign, 3)
    rows(campaign, "UPDATE crops SET given_label = label WHERE id > 1")
    prove_model(campaign)
    assert campaign.model.stored.proof.labels == 1


def test_listing_the_models_leaves_an_older_starter_in_use(campaign, starter, cli):
    rows(campaign, "DELETE FROM models")
    with campaign.engine.begin() as connection:
        older = replace(starter, trained_on=frozenset(["another crop"])).to_bytes()
        choose_model(connection, add_model(connection, older, starter.architecture, ModelOrigin.STARTER, 0))
    assert cli("models")[0] == 0
    assert column(campaign, "SELECT count(*) FROM models") == [1]


def test_rolling_back_judges_again_what_the_dropped_model_decided(campaign, starter, cli):
    ((crop, text),) = add_words(campaign, 1).items()
    # The first model is no witness on this crop, as it has trained on it.
    add_and_use_model(
        campaign,
        COMMAND_LINE,
        replace(starter, trained_on=frozenset(column(campaign, "SELECT fingerprint FROM crops"))),
    )
    add_and_use_model(campaign, COMMAND_LINE, starter)
    ScriptedVolunteer(campaign).answer(crop, text.capitalize())
    ScriptedVolunteer(campaign).answer(crop, text)
    assert explain(campaign, crop).label == text
    cli("export", "people", "--human-only", "--format", "labels-json")
    assert not list(Path().glob("people/**/*.jpg"))
    assert cli("models", "--roll-back")[0] == 0
    assert explain(campaign, crop).status == "pending"


@pytest.fixture
def checked_crops(monkeypatch):
    """Every new model spells better. The list gets the count of crops in each check."""
    counts = []

    def readings(new, old, crops):
        counts.append(len(crops))
        return [[CheckedReading(str(number), 0.5, cost) for number in range(30)] for cost in (1.5, 3.0)]

    monkeypatch.setattr(models, "checked_readings", readings)
    return counts


def test_with_no_labels_the_check_decides_on_crops_that_neither_model_saw(campaign, starter, checked_crops, cli):
    add_page(campaign, 60)
    first, *others = (crop.fingerprint for crop in models.unlabelled_in(campaign, "val"))
    offer = offer_model(campaign, COMMAND_LINE, replace(starter, adapted_to=frozenset({first})))
    assert (offer.promoted, checked_crops) == (True, [len(others)])
    assert "0 labels and 1 unlabelled crops; 100% of its readings look like words" in cli("status")[1]


def test_the_check_overrules_neither_labels_nor_a_maintainer(campaign, starter, checked_crops):
    add_page(campaign, 60)
    add_and_use_model(campaign, COMMAND_LINE, starter)
    assert not offer_model(campaign, COMMAND_LINE, starter).promoted
    use_model(campaign, COMMAND_LINE, None)
    add_labels(campaign, 30, "val")
    assert not offer_model(campaign, COMMAND_LINE, starter).promoted
    assert checked_crops == []


@pytest.mark.parametrize(
    ("origin", "in_use"), [(ModelOrigin.STARTER, 2), (ModelOrigin.TRAINED, 1), (ModelOrigin.ADDED, 1)]
)
def test_a_new_starter_is_stored_once_and_takes_over_only_from_an_older_one(campaign, origin, in_use):
    older = Path(__file__).parents[2] / "release/0.1.0/model.jazu"
    with campaign.engine.begin() as connection:
        choose_model(connection, add_model(connection, older.read_bytes(), "crnn", origin, 0))
    ensure_starter(campaign)
    assert campaign.model.stored.id == in_use
    use_model(campaign, COMMAND_LINE, 1)
    ensure_starter(campaign)
    assert (campaign.model.stored.id, column(campaign, "SELECT id FROM models ORDER BY id")) == (1, [1, 2])
