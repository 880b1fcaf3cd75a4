from dataclasses import replace

import numpy as np
import pytest

from jazu.errors import JazuError
from jazu.recognizer.reader import Reader
from jazu.recognizer.synthetic.words import render_word
from tests.support.starter import STARTER
from tests.support.training import BATCH_CROPS, reuse_graphs, reused_learner
from tools.starter.examples import Example
from tools.starter.training import Round


def written(text, fingerprint=None):
    return Example(render_word(text, np.random.default_rng(0), neat=True), text, fingerprint)


def test_the_shipped_file_is_enough_to_go_on_from(tmp_path, monkeypatch):
    reuse_graphs(monkeypatch)
    monkeypatch.setattr("tools.starter.training.Learner", reused_learner)
    monkeypatch.setattr("tools.starter.training.BATCH_CROPS", BATCH_CROPS)
    examples = [written("қала"), written("river", "a real crop")]
    training = Round(STARTER, learning_rate=1e-5, seed=1)
    training.add(examples)
    model = training.train(0.2, lambda *_: None, tmp_path / "checkpoint", resume=False)
    assert model.weights != STARTER.weights
    assert model.trained_on == STARTER.trained_on | {"a real crop"}
    assert Reader(model).read([examples[0].pixels])[0].text == "қала"


def test_a_model_with_other_characters_is_refused():
    with pytest.raises(JazuError, match="other characters"):
        Round(replace(STARTER, alphabet=STARTER.alphabet + "λ"), learning_rate=1e-3, seed=0)
