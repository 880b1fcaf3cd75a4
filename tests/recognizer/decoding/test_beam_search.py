import math

import numpy as np
import pytest
from hypothesis import given

from jazu.recognizer.decoding import ctc, ctc_kernels
from jazu.recognizer.decoding.beam_search import search
from jazu.recognizer.language.spelling_model import automaton_of, train_spelling
from jazu.recognizer.language.text_prior import score_text, text_prior
from tests.support.logits import by_brute_force, seeded, tiny_outputs

WEIGHT, BONUS = 0.7, 1.0
OWN, SHIPPED = (automaton_of([train_spelling(words)]) for words in ({"бб": 3}, {"аба": 5, "ба": 2}))
PRIOR = text_prior("аб", str.lower, OWN, SHIPPED, np.array([0.2, 0.7, 0.1]))


@seeded
@given(tiny_outputs)
def test_a_wide_search_finds_the_best_text_of_all_and_its_score(frames):
    def score(text, chance):
        return math.log(chance) + WEIGHT * (score_text(PRIOR, np.array(text, np.int64))[0] + BONUS * len(text))

    expected = {text: score(text, chance) for text, chance in by_brute_force(frames).items()}
    texts, scores = search(np.exp(frames), PRIOR, WEIGHT, BONUS, 100)
    found = expected[tuple(np.trim_zeros(texts[scores.argmax()]))]
    assert (found, scores.max()) == pytest.approx((max(expected.values()),) * 2, abs=0.01)


@seeded
@given(tiny_outputs)
def test_the_compiled_forward_pass_agrees_with_the_plain_one(frames):
    classes = ctc_kernels.greedy(np.exp(frames))
    assert ctc_kernels.log_likelihood(np.exp(frames), classes) == pytest.approx(
        ctc.log_likelihood(frames, classes.tolist()), abs=1e-5
    )


@pytest.mark.parametrize("width", [1, 32])
def test_a_long_line_neither_underflows_nor_loses_a_letter(width):
    chances = np.tile([[1e-6, 0.5, 1e-6], [1e-6, 1e-6, 0.5]], (1500, 1))
    texts, scores = search(chances, PRIOR, 0.1, BONUS, width)
    assert np.trim_zeros(texts[scores.argmax()]).tolist() == [1, 2] * 1500
