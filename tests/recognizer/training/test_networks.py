import math

import keras
import numpy as np
import pytest

from jazu.errors import JazuError
from jazu.recognizer.decoding.beam_search import BeamSearch
from jazu.recognizer.decoding.settings import Calibration
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.preprocessing import word_image
from jazu.recognizer.reader import Reader
from jazu.recognizer.synthetic.fonts import Face
from jazu.recognizer.synthetic.printed import print_word
from jazu.recognizer.training import batches, learner, loop
from jazu.recognizer.training.hardware import Hardware
from jazu.recognizer.training.networks import ARCHITECTURES, puigcerver, resnet_bilstm, scheidl
from jazu.recognizer.training.recipe import Recipe
from jazu.recognizer.training.trainer import Trainer, UnfitLabel
from jazu.recognizer.training.weights import with_more_classes

WORDS = ["су", "ақ"]
CROPS = [print_word(word, [Face("Open Sans", weight=400)], np.random.default_rng(0), neat=True) for word in WORDS]
PUBLISHED_CLASSES = 98
# The same precision on every machine, so that the steps are enough on all.
HARDWARE = Hardware(("/CPU:0",), "float32")
# Each gets about twice the steps that it needs.
STEPS = {"archive-crnn": 50, "resnet-bilstm": 60, "scheidl": 100, "uzbek-crnn": 100}
USUAL_STEPS = 120


@pytest.fixture(autouse=True)
def _one_tiny_batch(monkeypatch):
    monkeypatch.setattr(batches, "SORTED_BATCHES", 1)
    monkeypatch.setattr(learner, "CROPS_PER_DEVICE", len(WORDS))
    yield
    keras.backend.clear_session()


def built(name, classes=PUBLISHED_CLASSES):
    return ARCHITECTURES[name].build(ARCHITECTURES[name].preprocessing.height, classes)


@pytest.mark.parametrize("name", ARCHITECTURES)
def test_a_network_overfits_a_tiny_batch_and_reads_it_from_its_file(name, monkeypatch):
    monkeypatch.setattr(loop, "ENOUGH_STEPS", STEPS.get(name, USUAL_STEPS))
    if name == "crnn":
        # It would tell so few words apart by their margins, so these are the same in a batch as alone.
        monkeypatch.setattr(word_image, "WIDTH_STEP_PX", 48)
    if name == "scheidl":
        # It pads every word to this width, and two letters need far less.
        monkeypatch.setattr(scheidl, "WIDTH", 32)
        monkeypatch.setattr(word_image, "FRAME_WIDTH_IN_HEIGHTS", 1)
    # The two deepest keep every kind of layer, but not their repeats, which would take a minute each.
    monkeypatch.setattr(puigcerver, "RECURRENT_LAYERS", 2)
    monkeypatch.setattr(resnet_bilstm, "RECURRENT_LAYERS", 1)
    monkeypatch.setattr(resnet_bilstm, "STAGES", [(filters, 1, step) for filters, _, step in resnet_bilstm.STAGES])
    recipe = Recipe(1.5e-3, augmentations=frozenset(), most_epochs=0, optimizer="adam")
    trainer = Trainer(name, "scratch", recipe, HARDWARE)
    for crop, word in zip(CROPS, WORDS, strict=True):
        trainer.add(crop, word, fingerprint=None)
    saved = trainer.train(math.inf, lambda *_: None).to_bytes()

    looks = Reader(ModelFile.from_bytes(saved, name)).look(CROPS)
    assert [look.reading.text for look in looks] == WORDS
    assert [BeamSearch().read(look).text for look in looks] == WORDS
    assert looks[0].log_likelihood(WORDS[0]) > looks[0].log_likelihood(WORDS[1])


# bluche's layers as they are listed come to 8% less than its published size.
@pytest.mark.parametrize(("name", "gap"), [("flor", 0.01), ("abdallah", 0.01), ("hkr-crnn", 0.01), ("bluche", 0.08)])
def test_a_network_has_its_published_size(name, gap):
    assert built(name).count_params() == pytest.approx(ARCHITECTURES[name].published_parameters, rel=gap)


@pytest.mark.parametrize("name", [name for name in ARCHITECTURES if ARCHITECTURES[name].decoding == "ctc"])
def test_a_network_makes_the_frames_that_the_trainer_counts_on(name):
    architecture, network = ARCHITECTURES[name], built(name)
    for width in (16, 80):
        shape = network.compute_output_shape((1, architecture.preprocessing.height, width, 1))
        assert shape == (1, architecture.frames(width), PUBLISHED_CLASSES)


def test_a_decoder_keeps_its_embeddings_when_the_alphabet_grows():
    learnt, grown = built("carion", 5).get_weights(), built("carion", 7)
    grown.set_weights(with_more_classes(learnt, grown.get_weights()))
    (old,), (new,) = (
        [a for a in weights if a.shape == (n, 128)] for weights, n in ((learnt, 5), (grown.get_weights(), 7))
    )
    assert np.array_equal(new[:5], old)


def test_a_scheidl_model_that_was_saved_with_stretched_words_trains_on_with_them():
    stretching = word_image.Preprocessing(32, x_height=14, stroke_pitch=7)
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
