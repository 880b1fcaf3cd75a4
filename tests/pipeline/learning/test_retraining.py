"""Trainings here end by their count of steps, never by the clock."""

import numpy as np
import pytest

from jazu.core.actors import COMMAND_LINE
from jazu.core.models.label_free_check import ModelFlaw
from jazu.images.crop_image import CropImage
from jazu.pipeline.annotating.tasks import take_task
from jazu.pipeline.judging.moderating import decide
from jazu.pipeline.learning import schedule
from jazu.pipeline.learning.inference import run_inference
from jazu.pipeline.learning.models import ensure_starter, offer_model
from jazu.pipeline.learning.project_crops import labels_in
from jazu.pipeline.learning.retraining import train_candidate
from jazu.pipeline.publishing.splits import labels_with_splits
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.synthetic.words import render_word
from jazu.recognizer.training import learner, loop, recipe, self_training
from jazu.recognizer.training.trainer import Trainer
from jazu.store.models import model_bytes
from tests.support.neat_words import WORDS, add_words
from tests.support.projects import FixedChance, ScriptedVolunteer, add_page, column, rows
from tests.support.starter import own_crops
from tests.support.training import reuse_graphs

ALL_DAY = 1440


@pytest.fixture(autouse=True)
def _short_trainings(campaign, cli, monkeypatch):
    monkeypatch.setattr(loop, "ENOUGH_STEPS", 50)
    monkeypatch.setattr(recipe, "SELF_TRAINING_EPOCHS", 0)
    reuse_graphs(monkeypatch)
    monkeypatch.setattr(learner, "CROPS_PER_DEVICE", 8)
    monkeypatch.setattr(self_training, "REPLAY_SHARES", (0.05, 0.05))
    monkeypatch.setattr(schedule, "QUIET_SECONDS", 0)
    cli("split", "--split-by", "crop")
    ensure_starter(campaign)


def test_labels_promote_a_candidate_only_if_it_is_better(campaign, cli, monkeypatch):
    monkeypatch.setattr(loop, "ENOUGH_STEPS", 100)
    monkeypatch.setattr(recipe, "CROPS_FOR_FULL_RATE", 1)
    starter = campaign.model
    # A hand that the starter cannot know.
    for crop, text in list(add_words(campaign, 130).items())[:100]:
        decide(campaign, COMMAND_LINE, crop, text.replace("а", "у"))
    assert "now in use: CER" in train_candidate(campaign, ALL_DAY)
    assert train_candidate(campaign, ALL_DAY) is None
    learnt = {found.fingerprint for found in labels_in(campaign, "train")}
    assert (own_crops(campaign.model.reader.model), campaign.model.stored.training_crops) == (learnt, len(learnt))
    assert campaign.model.stored.unlabelled_crops > 0
    assert not offer_model(campaign, COMMAND_LINE, starter.reader.model).promoted
    cli("models", "--roll-back")
    assert campaign.model.stored.id == starter.stored.id


def test_with_no_label_it_learns_from_the_training_split_and_its_readings_stay_its_own(campaign, cli, monkeypatch):
    add_words(campaign, 60)
    code, output, errors = cli("train")
    assert (code, "by the check without labels" in output, "with no label" in errors) == (0, True, True)
    assert not schedule.is_training_due(campaign)
    with campaign.read() as connection:
        model = ModelFile.from_bytes(model_bytes(connection, 2), "candidate")
    assert (own_crops(model), model.labels) == (frozenset(), {})
    assert cli("models", "--use", 2)[0] == 0
    run_inference(campaign)

    # No label, no control word, and nothing to export or to test on.
    assert set(rows(campaign, "SELECT status, label, is_control, evidence FROM crops")) == {
        ("pending", None, False, None)
    }
    newcomer = ScriptedVolunteer(campaign)
    assert not take_task(campaign, newcomer.now, FixedChance(0.0)).items[0].is_control
    assert "no labels" in cli("evaluate", "--split", "all")[2]

    for crop in column(campaign, "SELECT id FROM crops"):
        decide(campaign, COMMAND_LINE, crop, "сөз")
    splits = {found.fingerprint: split for found, split in labels_with_splits(campaign)}
    assert "test" in splits.values()
    assert {splits[fingerprint] for fingerprint in model.adapted_to} == {"train"}


def test_a_network_that_collapsed_into_one_common_word_is_refused(campaign):
    add_words(campaign, 200)
    trainer = Trainer(recipe=recipe.Recipe(learning_rate=0.01, most_epochs=0))
    for number, text in enumerate(WORDS * 4):
        trainer.add(render_word(text, np.random.default_rng(number), neat=True), "қазақ", None)
    offer = offer_model(campaign, COMMAND_LINE, trainer.train(60 * ALL_DAY, lambda *_: None))
    assert offer.check.wordlike_share > 0.5
    assert offer.check.refusal in (ModelFlaw.LOST_VARIETY, ModelFlaw.CHANGED_SURE_READINGS, ModelFlaw.WRONG_LENGTH)
    assert campaign.model.stored.origin == "starter"


def test_blank_crops_are_no_failure_and_are_not_tried_again(campaign):
    add_page(campaign, [CropImage.from_pixels(np.full((30, 60 + extra, 3), 255, np.uint8)) for extra in range(12)])
    assert "No model was trained" in train_candidate(campaign, ALL_DAY)
    assert not schedule.is_training_due(campaign)
