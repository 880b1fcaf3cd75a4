"""The decoders against brute force: every frame sequence of a tiny output, summed by the text that it spells."""

import math
from collections import defaultdict
from itertools import groupby, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from jazu.recognizer.decoding import ctc
from jazu.recognizer.decoding.beam_search import BeamSearch
from jazu.recognizer.decoding.calibration import Calibration
from jazu.recognizer.inference.logits import Logits
from jazu.recognizer.language.ngrams import Language

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)
tiny_outputs = arrays(np.float32, st.tuples(st.integers(1, 5), st.just(3)), elements=st.floats(-3, 3, width=32)).map(
    ctc.log_softmax
)


def by_brute_force(frames):
    totals = defaultdict(float)
    for path in product(range(frames.shape[1]), repeat=len(frames)):
        spelt = tuple(number for number, _ in groupby(path) if number != ctc.BLANK)
        totals[spelt] += math.exp(frames[range(len(frames)), path].sum())
    return totals


def look_at(alphabet, *frames):
    """Each frame maps characters, with _ for the blank, to their probabilities."""
    table = [[frame.get(character, 1e-12) for character in "_" + alphabet] for frame in frames]
    return Logits(np.log(table), alphabet, Calibration())


def sure_of(text):
    return [{character: 1.0} for character in text]


@seeded
@given(tiny_outputs)
def test_likelihood_is_the_sum_over_all_frame_sequences(frames):
    for classes, probability in by_brute_force(frames).items():
        assert ctc.log_likelihood(frames, classes) == pytest.approx(math.log(probability), abs=1e-5)


@seeded
@given(tiny_outputs)
def test_a_wide_beam_finds_the_likeliest_text(frames):
    totals = by_brute_force(frames)
    assert totals[BeamSearch(width=100).best(frames, "аб")] == pytest.approx(max(totals.values()))


@pytest.mark.parametrize(("path", "text"), [("аа_б", "аб"), ("а_а", "аа"), ("___", ""), (" а _ б ", "а б")])
def test_greedy_decoding_merges_repeats_and_drops_blanks(path, text):
    assert look_at("аб ", *sure_of(path)).reading.text == text


def test_the_beam_adds_up_what_greedy_decoding_overlooks():
    look = look_at("а", {"_": 0.6, "а": 0.4}, {"_": 0.6, "а": 0.4})
    assert (look.reading.text, look.reading.confidence) == ("", pytest.approx(0.36))
    reading = BeamSearch().read(look)
    assert (reading.text, reading.confidence) == ("а", pytest.approx(0.64))


def test_a_text_is_scored_in_its_normal_form():
    look = look_at("йи", {"й": 0.7, "и": 0.3})
    assert look.log_likelihood(" и\u0306 ") == pytest.approx(math.log(0.7))


def test_an_unknown_character_has_no_likelihood_and_an_overlong_text_cannot_be():
    look = look_at("аб", *sure_of("аб"))
    assert look.log_likelihood("аә") is None
    assert look.log_likelihood("аа") == -math.inf


def test_a_long_unlikely_text_does_not_underflow():
    look = look_at("аб", *sure_of("_" * 200))
    assert look.log_likelihood("аб" * 100) == pytest.approx(200 * math.log(1e-12))


@pytest.mark.parametrize(("chance_of_n", "text"), [(0.7, "Таң,"), (0.9999, "Тан,")])
def test_a_lexicon_settles_a_doubt_but_does_not_overrule_clear_ink(chance_of_n, text):
    look = look_at("Танң,", *sure_of("Та"), {"н": chance_of_n, "ң": 1 - chance_of_n}, *sure_of(","))
    assert BeamSearch(language=Language({"таң": 3, "нан": 1})).read(look).text == text


def test_spelling_helps_with_a_word_that_the_lexicon_lacks():
    look = look_at("отыінң", *sure_of("оты"), *sure_of("ны"), {"н": 0.6, "ң": 0.4})
    language = Language({"оның": 1, "баланың": 1, "қаланың": 1, "отан": 1})
    assert not language.knows("отының")
    assert BeamSearch(language=language).read(look).text == "отының"


@seeded
@given(st.dictionaries(st.text("абв", min_size=1, max_size=6), st.integers(1, 50)), st.text("абв", min_size=1))
def test_the_language_model_is_a_distribution(counts, before):
    language = Language({**counts, "абв": 1})
    # "я" stands for the one share that is kept for all unseen letters.
    assert sum(math.exp(language.log_probability(before, following)) for following in "абв я") == pytest.approx(1)
