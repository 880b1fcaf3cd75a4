import math
from itertools import product

import numpy as np
import pytest

from jazu.recognizer.decoding.beam_search import BeamSearch
from jazu.recognizer.decoding.language_decoder import LanguageDecoder
from jazu.recognizer.decoding.settings import Calibration
from jazu.recognizer.inference.logits import AttentionLogits
from jazu.recognizer.language.scripts import Language


def look_with(chances, frames=2):
    """A decoder whose row n gives the end, а and б after class n."""
    table = np.log(np.array(chances, np.float32))
    return AttentionLogits(np.zeros((frames, 4)), "аб", Calibration(), lambda _, before: table[before])


LOOK = look_with([[0.1, 0.5, 0.4], [0.4, 0.3, 0.3], [0.9, 0.05, 0.05]])


def test_a_texts_likelihood_is_that_of_each_character_and_of_the_end():
    assert math.exp(LOOK.log_likelihood("аб")) == pytest.approx(0.5 * 0.3 * 0.9)
    assert math.exp(LOOK.log_likelihood("")) == pytest.approx(0.1)
    assert LOOK.log_likelihood("в") is None
    assert LOOK.log_likelihood("а" * 5) == -math.inf


def test_a_beam_finds_what_a_greedy_reading_passes_by():
    assert (LOOK.reading.text, LOOK.reading.confidence) == ("а", pytest.approx(0.2))
    assert BeamSearch().read(LOOK).text == "б"


def test_the_language_chooses_among_the_texts_in_the_beam():
    lexicon = {"аб" * length: 1000 if length == 1 else 1 for length in range(1, 60)}
    assert LanguageDecoder("аб", Language(lexicon=lexicon)).read(LOOK).text == "аб"


@pytest.mark.parametrize("seed", range(20))
def test_a_wide_beam_finds_the_likeliest_text(seed):
    look = look_with(np.random.default_rng(seed).dirichlet([0.5, 1, 1], 3))
    texts = ["".join(letters) for length in range(5) for letters in product("аб", repeat=length)]
    assert BeamSearch(32).read(look).text == max(texts, key=look.log_likelihood)


def test_a_decoder_that_never_ends_is_stopped():
    assert look_with([[0.01, 0.98, 0.01]] * 3).reading.text == "аааа"
