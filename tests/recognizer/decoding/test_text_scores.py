import math

import numpy as np
import pytest
from hypothesis import given

from jazu.recognizer.decoding.calibration import Calibration
from jazu.recognizer.decoding.text_scores import log_likelihoods, spelling_of
from jazu.recognizer.inference.logits import Logits
from jazu.text.alphabets import ALPHABETS
from tests.support.logits import by_brute_force, seeded, tiny_outputs


@seeded
@given(tiny_outputs)
def test_the_ink_scores_equal_the_sum_over_all_paths(frames):
    totals = {"".join("_аб"[number] for number in spelt): total for spelt, total in by_brute_force(frames).items()}
    *scores, unknown = log_likelihoods(Logits(frames, "аб", Calibration()), [*totals, "в"])
    assert scores == pytest.approx(list(map(math.log, totals.values())), abs=0.001)
    assert math.isnan(unknown)


def test_the_language_prefers_the_real_spelling_and_cannot_score_another_script():
    real, plain, foreign = spelling_of(ALPHABETS["kk"]).log_priors(["қазақтың", "казактын", "漢"])
    assert real > plain + 5
    assert np.isnan(foreign)
