import math
from functools import cache

import keras
import numpy as np
import pytest
import tensorflow as tf

from jazu.errors import JazuError
from jazu.recognizer import preprocessing
from jazu.recognizer.decoding.beam_search import BeamSearch
from jazu.recognizer.decoding.settings import Calibration
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.reader import Reader
from jazu.recognizer.synthetic.fonts import Face
from jazu.recognizer.synthetic.printed import print_word
from jazu.recognizer.training import batches, learner, loop
from jazu.recognizer.training.hardware import Hardware
from jazu.recognizer.training.networks import (
    ARCHITECTURES,
    abdallah,
    blocks,
    carion,
    flor,
    resnet_bilstm,
    scheidl,
    uzbek_crnn,
)
from jazu.recognizer.training.recipe import Recipe
from jazu.recognizer.training.trainer import Trainer, UnfitLabel
from jazu.recognizer.training.weights import with_more_classes
from tests.support.training import unoptimised_graphs

WORDS = ["су", "ақ"]
CROPS = [print_word(word, [Face("Open Sans", weight=400)], np.random.default_rng(0), neat=True) for word in WORDS]
PUBLISHED_CLASSES = 98
# The same precision on every machine, so that the steps are enough on all.
HARDWARE = Hardware(("/CPU:0",), "float32")
MOST_STEPS = 120
LOW_LOSS = 0.15
STRIDED_AND_LAST = (*flor.CONVOLUTIONS[::2], flor.CONVOLUTIONS[-1])


class UntilLearnt(learner.Learner):
    """Skips the steps that are left once the loss is low."""

    def __init__(self, *given):
        super().__init__(*given)
        self.losses = []
        for layer in self.network._flatten_layers():
            if isinstance(layer, keras.layers.BatchNormalization):
                layer.momentum = 0.0  # The batch is always the same, so reading need not wait for an average.

    def learn(self, batch, learning_rate):
        if len(self.losses) < 3 or max(self.losses[-3:]) > LOW_LOSS:
            self.losses.append(super().learn(batch, learning_rate))
        return self.losses[-1]


class FusedAdam(keras.optimizers.Adam):
    """The same updates, with one operation for each variable in place of forty."""

    def _backend_update_step(self, gradients, variables, rate):
        betas = tf.constant([self.beta_1, self.beta_2])
        powers = betas ** tf.cast(self.iterations + 1, tf.float32)
        shared = {"beta1": betas[0], "beta2": betas[1], "beta1_power": powers[0], "beta2_power": powers[1]}
        shared |= {"lr": tf.convert_to_tensor(rate), "epsilon": tf.constant(self.epsilon)}
        for gradient, *kept in zip(gradients, variables, self._momentums, self._velocities, strict=True):
            var, m, v = (variable.value.handle for variable in kept)
            tf.raw_ops.ResourceApplyAdam(var=var, m=m, v=v, grad=gradient, **shared)


def only_the_first_recurrent(layer, frames, dropout, both_ways=blocks._both_ways):
    before = keras.Model(keras.utils.get_source_inputs(frames), frames).layers
    is_repeat = any(isinstance(earlier, keras.layers.Bidirectional) for earlier in before)
    return frames if is_repeat else both_ways(layer, frames, dropout)


@pytest.fixture
def _without_repeats(monkeypatch):
    """The deep networks keep every kind of layer, but not their repeats, which would take a minute each."""
    for network in (flor, abdallah):
        monkeypatch.setattr(network, "CONVOLUTIONS", STRIDED_AND_LAST)
    monkeypatch.setattr(resnet_bilstm, "STAGES", [(filters, 1, step) for filters, _, step in resnet_bilstm.STAGES])
    monkeypatch.setattr(uzbek_crnn, "STRIDED_STAGES", [(filters, 1) for filters, _ in uzbek_crnn.STRIDED_STAGES])
    monkeypatch.setattr(uzbek_crnn, "DILATED_STAGES", [(n, 1, gap) for n, _, gap in uzbek_crnn.DILATED_STAGES])
    monkeypatch.setattr(carion, "LAYERS", 1)


def built(name, classes=PUBLISHED_CLASSES):
    return ARCHITECTURES[name].build(ARCHITECTURES[name].preprocessing.height, classes)


whole = cache(built)


@pytest.mark.usefixtures("_without_repeats")
@pytest.mark.parametrize("name", ARCHITECTURES)
def test_a_network_overfits_a_tiny_batch_and_reads_it_from_its_file(name, monkeypatch):
    monkeypatch.setattr(batches, "SORTED_BATCHES", 1)
    monkeypatch.setattr(learner, "CROPS_PER_DEVICE", len(WORDS))
    monkeypatch.setattr(loop, "ENOUGH_STEPS", MOST_STEPS)
    monkeypatch.setattr("jazu.recognizer.training.trainer.Learner", UntilLearnt)
    if name != "letters":  # That one is small enough for Keras's own.
        monkeypatch.setattr(keras.optimizers, "Adam", FusedAdam)
    if name != "hkr-crnn":  # That one shows that recurrent layers can be stacked.
        monkeypatch.setattr(blocks, "_both_ways", only_the_first_recurrent)
    if name == "crnn":
        # It would tell so few words apart by their margins, so these are the same in a batch as alone.
        monkeypatch.setattr(preprocessing, "WIDTH_STEP_PX", 48)
    if name == "scheidl":
        # It pads every word to this width, and two letters need far less.
        monkeypatch.setattr(scheidl, "WIDTH", 32)
        monkeypatch.setattr(preprocessing, "FRAME_WIDTH_IN_HEIGHTS", 1)
    recipe = Recipe(1.5e-3, augmentations=frozenset(), most_epochs=0, optimizer="adam")
    trainer = Trainer(name, "scratch", recipe, HARDWARE)
    for crop, word in zip(CROPS, WORDS, strict=True):
        trainer.add(crop, word, fingerprint=None)
    with unoptimised_graphs():
        saved = trainer.train(math.inf, lambda *_: None).to_bytes()

    looks = Reader(ModelFile.from_bytes(saved, name)).look(CROPS)
    assert [look.reading.text for look in looks] == WORDS
    assert [BeamSearch().read(look).text for look in looks] == WORDS
    assert looks[0].log_likelihood(WORDS[0]) > looks[0].log_likelihood(WORDS[1])


# bluche's layers as they are listed come to 8% less than its published size.
@pytest.mark.parametrize(("name", "gap"), [("flor", 0.01), ("abdallah", 0.01), ("hkr-crnn", 0.01), ("bluche", 0.08)])
def test_a_network_has_its_published_size(name, gap):
    assert whole(name).count_params() == pytest.approx(ARCHITECTURES[name].published_parameters, rel=gap)


@pytest.mark.parametrize("name", [name for name in ARCHITECTURES if ARCHITECTURES[name].decoding == "ctc"])
def test_a_network_makes_the_frames_that_the_trainer_counts_on(name):
    architecture, network = ARCHITECTURES[name], whole(name)
    for width in (16, 80):
        shape = network.compute_output_shape((1, architecture.preprocessing.height, width, 1))
        assert shape == (1, architecture.frames(width), PUBLISHED_CLASSES)


@pytest.mark.usefixtures("_without_repeats")
def test_a_decoder_keeps_its_embeddings_when_the_alphabet_grows():
    learnt, grown = built("carion", 5).get_weights(), built("carion", 7)
    grown.set_weights(with_more_classes(learnt, grown.get_weights()))
    (old,), (new,) = (
        [a for a in weights if a.shape == (n, 128)] for weights, n in ((learnt, 5), (grown.get_weights(), 7))
    )
    assert np.array_equal(new[:5], old)


def test_a_scheidl_model_that_was_saved_with_stretched_words_trains_on_with_them():
    stretching = preprocessing.Preprocessing(32, x_height=14, stroke_pitch=7)
    saved = ModelFile("scheidl", "ақсу", stretching, Calibration(), b"", b"", frozenset()).to_bytes()
    trainer = Trainer("scheidl", ModelFile.from_bytes(saved, "older"))
    trainer.add(CROPS[0], WORDS[0], None)
    assert np.array_equal(trainer._labelled[0].image, stretching.apply(CROPS[0]))


def test_letters_refuses_a_word_that_it_cannot_cut_to_fit_the_label():
    with pytest.raises(UnfitLabel, match="does not match the 2 separate letters"):
        Trainer("letters").add(CROPS[0], "ата", "print")


def test_stackmix_is_refused_where_there_is_no_ctc():
    with pytest.raises(JazuError, match="carion has no CTC"):
        Trainer("carion", recipe=Recipe(augmentations=frozenset({"stackmix"})))
