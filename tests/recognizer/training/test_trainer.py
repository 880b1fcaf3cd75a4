"""Trainings here end by their count of steps, never by the clock."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from jazu.errors import BadFile, JazuError
from jazu.recognizer.reader import Reader
from jazu.recognizer.synthetic.words import render_word
from jazu.recognizer.training import loop, schedules
from jazu.recognizer.training.batches import AUGMENTATIONS
from jazu.recognizer.training.hardware import gpu_precision
from jazu.recognizer.training.recipe import Recipe
from jazu.recognizer.training.trainer import LabelTooLong, Trainer
from tests.support.starter import own_crops
from tests.support.training import reuse_graphs

ALL_DAY = 86_400
WORDS = ["ат", "су", "үй"]
CROPS = [render_word(word, np.random.default_rng(0), neat=True) for word in WORDS]


@pytest.fixture(autouse=True)
def _shared_graphs(monkeypatch):
    reuse_graphs(monkeypatch)


def trainer_of(labels, **choices):
    trainer = Trainer(**{"recipe": Recipe(most_epochs=0, learning_rate=5e-3)} | choices)
    for crop, label in zip(CROPS, labels, strict=True):
        trainer.add(crop, label, f"print-of-{label}")
    return trainer


def texts(model):
    return [reading.text for reading in Reader(model).read(CROPS)]


def test_a_fresh_network_overfits_a_few_crops_across_a_stop_and_a_resume(tmp_path, monkeypatch):
    monkeypatch.setattr(loop, "ENOUGH_STEPS", steps := 80)
    checkpoint, before, after = tmp_path / "checkpoint", [], []

    def stop_halfway(done, loss):
        before.append(loss)
        if len(before) == steps // 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        trainer_of(WORDS, start="scratch").train(ALL_DAY, stop_halfway, checkpoint)
    with pytest.raises(BadFile, match="other labels"):
        trainer_of(["а", "б", "в"], start="scratch").train(ALL_DAY, print, checkpoint, resume=True)
    model = trainer_of(WORDS, start="scratch").train(ALL_DAY, lambda _, loss: after.append(loss), checkpoint, True)
    assert len(after) == pytest.approx(steps // 2, abs=1)
    assert after[0] < before[0] / 5
    assert (model.alphabet, texts(model)) == ("айстуү", WORDS)


def test_training_grows_the_alphabet_and_remembers_every_crop_behind_the_model(monkeypatch):
    monkeypatch.setattr(loop, "ENOUGH_STEPS", 40)
    starter = Trainer().start
    recipe = Recipe(most_epochs=0, learning_rate=5e-3, augmentations=frozenset(AUGMENTATIONS) - {"mask"})
    trainer = trainer_of(["ат", "λу", "үй"], start=replace(starter, trained_on=frozenset({"older"})), recipe=recipe)
    model = trainer.train(ALL_DAY, lambda *_: None)
    assert model.alphabet == starter.alphabet + "λ"
    assert texts(model) == ["ат", "λу", "үй"]
    assert model.trained_on == {"older", "print-of-ат", "print-of-λу", "print-of-үй"}


def test_labels_that_teach_nothing_end_the_training_early_and_lower_the_confidence(monkeypatch):
    monkeypatch.setattr(schedules, "FEWEST_EPOCHS", 0)
    monkeypatch.setattr(loop, "ENOUGH_STEPS", steps := 24)
    random = np.random.default_rng(0)
    trainer = Trainer(recipe=Recipe(most_epochs=0, patience=1, learning_rate=1e-6))
    for number in range(100):
        trainer.add(render_word("ат", random, neat=True), "су", str(number))
    shares = []
    model = trainer.train(ALL_DAY, lambda done, _: shares.append(done))
    assert len(shares) < 0.7 * steps
    assert shares[-1] == 1
    assert len(own_crops(model)) == 100
    assert model.calibration.confidence(-0.1) < 0.5


def test_a_label_too_long_for_its_image_is_refused_and_not_cut():
    trainer = Trainer()
    with pytest.raises(LabelTooLong):
        trainer.add(CROPS[0], "аб" * 20, "print")
    assert len(trainer) == 0


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Trainer("nonesuch"), "choose from crnn"),
        (lambda: Recipe(schedule="nonesuch"), "choose from linear"),
        (lambda: Recipe(augmentations=frozenset({"nonesuch"})), "choose from shift"),
        (lambda: Trainer().train(1, print), "no labelled crops"),
    ],
)
def test_a_wrong_choice_says_what_there_is(make, message):
    with pytest.raises(JazuError, match=message):
        make()


def test_the_oldest_gpu_decides_the_precision():
    assert gpu_precision([(8, 6), (9, 0)]) == "mixed_bfloat16"
    assert gpu_precision([(8, 6), (7, 5)]) == "mixed_float16"
    assert gpu_precision([(6, 1)]) == "float32"


# Logical devices can only be made before TensorFlow's first operation, so this needs a process of its own.
ON_TWO_DEVICES = """
from unittest.mock import Mock
import numpy as np
from jazu.recognizer.reader import Reader
from jazu.recognizer.synthetic.words import render_word
from jazu.recognizer.training import learner, loop, optimizers, trainer
from jazu.recognizer.training.networks import crnn
from tests.support.training import unoptimised_graphs
import tensorflow as tf

(cpu,) = tf.config.list_physical_devices("CPU")
tf.config.set_logical_device_configuration(cpu, [tf.config.LogicalDeviceConfiguration()] * 2)
loop.ENOUGH_STEPS, learner.CROPS_PER_DEVICE = 80, 1
# Every kind of layer, but not their repeats.
whole, crnn.POOLS = crnn._network, ((4, 2), (2, 2))
crnn._network = lambda *sizes, **_: whole(*sizes, filters=(8, 16), features=48, blocks=1)
optimizers.orthogonalised = Mock(wraps=optimizers.orthogonalised)
hardware = trainer.Hardware(("/CPU:0", "/CPU:1"), "mixed_float16")
training = trainer.Trainer(start="scratch", recipe=trainer.Recipe(1e-2, most_epochs=0), hardware=hardware)
crop = render_word("ат", np.random.default_rng(0), neat=True)
training.add(crop, "от", "print")
with unoptimised_graphs():
    model = training.train(86_400, lambda *_: None)
print(hardware, Reader(model).read([crop])[0].text == "от")
matrices = [call.args[0] for call in optimizers.orthogonalised.call_args_list]
print(sorted(matrix.device[-5:] for matrix in matrices if matrix.op.type == "Reshape"))
"""


def test_it_learns_on_two_devices_in_float16_without_a_word_on_stderr():
    command, root = [sys.executable, "-c", ON_TWO_DEVICES], Path(__file__).parents[3]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True, check=False)
    muon_updates = 3 * ["CPU:0"] + 3 * ["CPU:1"]  # one for each device's copy of each hidden kernel
    assert (done.stdout, done.stderr) == (f"2 CPUs in mixed float16 True\n{muon_updates}\n", "")
