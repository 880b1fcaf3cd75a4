import pytest

from jazu.core import model_promotion
from jazu.pipeline.learning import retraining
from jazu.pipeline.learning.models import ensure_starter, labels_in, offer_model
from tests.support.neat_words import add_words
from tests.support.projects import label


def test_a_candidate_trains_on_the_training_split_and_is_promoted_only_if_better(campaign, cli, monkeypatch):
    pytest.importorskip("tensorflow")
    cli("split", "--split-by", "crop")
    ensure_starter(campaign)
    starter = campaign.model
    # A spelling that the starter cannot know.
    label(campaign, {crop: text.replace("а", "ѣ") for crop, text in add_words(campaign, 220).items()})
    assert not retraining.is_training_due(campaign)
    monkeypatch.setattr(model_promotion, "FIRST_TRAINING_AT_LABELS", 220)
    assert "now in use" in retraining.train_candidate(campaign, 0.5)
    assert not retraining.is_training_due(campaign)
    assert campaign.model.reader.model.trained_on <= {found.fingerprint for found in labels_in(campaign, "train")}
    assert not offer_model(campaign, starter.reader.model).promoted
    cli("models", "--roll-back")
    assert campaign.model.stored.id == starter.stored.id


def test_status_says_why_nothing_is_trained(cli, monkeypatch):
    monkeypatch.setattr(retraining, "find_spec", lambda _: None)
    assert "`train` extra is not installed" in cli("status")[1]
