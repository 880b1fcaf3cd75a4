import math

import numpy as np
import pytest

from jazu.errors import BadFile
from jazu.recognizer.synthetic.fonts import Face
from jazu.recognizer.synthetic.printed import print_word
from jazu.recognizer.training import schedules
from jazu.recognizer.training.recipe import Recipe
from jazu.recognizer.training.schedules import SCHEDULES, TrainingProgress, schedule_of
from jazu.recognizer.training.trainer import Trainer
from tests.support.training import reuse_graphs


@pytest.mark.parametrize(
    ("name", "optimizer"),
    [
        ("flor", "rmsprop"),
        ("uzbek-crnn", "adam"),
        ("archive-crnn", "adamw"),
        ("letters", "adam"),
        ("resnet-bilstm", "adam"),
    ],
)
def test_the_published_recipe_has_each_papers_optimizer(name, optimizer):
    recipe = Recipe.named("published", name)
    assert (recipe.optimizer, recipe.learning_rate, recipe.schedule) == (optimizer, 0.001, "plateau")


@pytest.mark.parametrize(("steps", "winds_down"), [(40, False), (599, False), (600, True)])
def test_a_slow_network_keeps_its_whole_time_until_it_has_had_three_epochs(steps, winds_down):
    progress = TrainingProgress(steps=steps, checks_without_gain=6)
    schedule_of(Recipe(), epoch_steps=200).after_check(progress)
    assert progress.stopping_early == winds_down


@pytest.mark.parametrize(("name", "steps_at_a_fifth"), [("flor", 300), ("hkr-crnn", 0)])
def test_a_plateau_cuts_the_rate_after_10_epochs_and_stops_as_published(name, steps_at_a_fifth):
    schedule, progress, rates = schedule_of(Recipe.named("published", name), epoch_steps=30), TrainingProgress(), []
    while progress.done < 1:
        rates.append(schedule.learning_rate(progress))
        progress.steps += 1
        if schedule.advance(progress, 1e-6):
            progress.checks_without_gain += 1
            schedule.after_check(progress)
    assert rates == pytest.approx([0.001] * 300 + [0.0002] * steps_at_a_fifth)
    assert progress.stopping_early


def test_a_training_on_a_plateau_stops_early_and_resumes_only_under_its_own_recipe(monkeypatch, tmp_path):
    reuse_graphs(monkeypatch)
    crop, steps = print_word("ат", [Face("Open Sans", weight=400)], np.random.default_rng(0), neat=True), []

    def train(recipe, on_step, resume):
        trainer = Trainer("letters", recipe=recipe)
        trainer.add(crop, "ат", "print")
        trainer.train(math.inf, on_step, tmp_path / "checkpoint", resume)

    def stop_at_the_end(done, _):
        steps.append(done)
        if done == 1:
            raise KeyboardInterrupt

    # At this rate no weight changes, so only the first epoch brings a gain.
    with pytest.raises(KeyboardInterrupt):
        train(Recipe(1e-30, "plateau", optimizer="rmsprop", stop_epochs=2), stop_at_the_end, resume=False)
    assert len(steps) == 3 * schedules.FEWEST_EPOCH_STEPS
    with pytest.raises(BadFile, match="another network or recipe"):
        train(Recipe(), print, resume=True)


@pytest.mark.parametrize("name", SCHEDULES)
def test_a_schedule_starts_and_ends_low_and_peaks_between(name):
    rates = [SCHEDULES[name](done) for done in np.linspace(0, 0.999, 200)]
    assert 0 <= min(rates) <= max(rates[0], rates[-1]) < 0.03
    assert 0.8 < max(rates) <= 1
