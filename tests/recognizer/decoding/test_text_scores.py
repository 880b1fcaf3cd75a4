import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given

from jazu.recognizer.decoding import ctc
from jazu.recognizer.decoding.settings import Calibration
from jazu.recognizer.decoding.text_scores import LEAST_LOG_LIKELIHOOD, InkScorer, spelling_of
from jazu.recognizer.inference.logits import Logits
from jazu.text.alphabets import ALPHABETS
from tests.support.logits import by_brute_force, seeded, tiny_outputs


@seeded
@given(tiny_outputs)
def test_the_ink_scores_equal_the_sum_over_all_paths(frames):
    totals = {"".join("_аб"[number] for number in spelt): total for spelt, total in by_brute_force(frames).items()}
    *scores, unknown = InkScorer(Logits(frames, "аб", Calibration())).log_likelihoods([*totals, "в"])
    assert scores == pytest.approx(list(map(math.log, totals.values())), abs=0.001)
    assert math.isnan(unknown)


@pytest.mark.parametrize("first", ["абба", "а", "авб", ""])
@pytest.mark.parametrize("sharpness", [1, 60])  # the second makes plain products underflow
def test_a_text_scores_among_similar_ones_as_the_plain_forward_pass_scores_it(first, sharpness):
    frames = ctc.log_softmax(sharpness * np.random.default_rng(0).normal(size=(40, 3)))
    logits = Logits(np.maximum(frames, math.log(1e-30)), "аб", Calibration())
    texts = ["".join(letters) for length in range(6) for letters in product("аб", repeat=length)]
    expected = [max(logits.log_likelihood(text), LEAST_LOG_LIKELIHOOD) for text in texts]
    assert InkScorer(logits).log_likelihoods([first, *texts])[1:] == pytest.approx(expected, abs=1e-6)


def test_the_language_scores_a_text_among_others_as_it_does_alone():
    texts = ["қала", "қалам", "қал", "қа漢", "қала", "", "Қала 1", "қалта"]
    log_priors = spelling_of(ALPHABETS["kk"]).log_priors
    np.testing.assert_array_equal(log_priors(texts), [log_priors([text])[0] for text in texts])


def test_the_language_prefers_the_real_spelling_and_cannot_score_another_script():
    real, plain, foreign = spelling_of(ALPHABETS["kk"]).log_priors(["қазақтың", "казактын", "漢"])
    assert real > plain + 5
    assert np.isnan(foreign)
