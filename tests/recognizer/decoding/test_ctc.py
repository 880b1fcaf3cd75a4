"""The decoders against brute force: every frame sequence of a tiny output, summed by the text that it spells."""

import math

import pytest
from hypothesis import given

from jazu.recognizer.decoding import ctc
from jazu.recognizer.decoding.beam_search import BeamSearch
from tests.support.logits import by_brute_force, look_at, seeded, sure_of, tiny_outputs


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
