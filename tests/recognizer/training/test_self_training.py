from hypothesis import given
from hypothesis import strategies as st

from jazu.recognizer.decoding.language_decoder import LanguageDecoder
from jazu.recognizer.inference.logits import Reading
from jazu.recognizer.training.self_training import LEAST_CONFIDENCE, choose_pseudo_labels, in_common_scripts
from tests.support.logits import TWO_SCRIPTS, written


def chosen(readings, share):
    return [readings[place].text for place in choose_pseudo_labels(readings, share)]


def test_sure_short_words_do_not_crowd_out_long_ones_or_rare_letters():
    short = [Reading(first + second, 0.99) for first in "абв" for second in "абв"]
    others = [Reading("абвабв", 0.4), Reading("ввбабв", 0.3), Reading("аң", 0.2)]
    found = chosen(short + others, 0.3)
    assert {"абвабв", "аң"} <= set(found)
    assert "ввбабв" not in found


def test_one_text_cannot_take_over():
    assert len(chosen([Reading("және", 0.99)] * 100, 1.0)) == 20


@given(st.lists(st.builds(Reading, st.text("абв", max_size=3), st.floats(0, 1))), st.floats(0, 1))
def test_nothing_empty_or_hopeless_is_chosen_and_nothing_twice(readings, share):
    places = choose_pseudo_labels(readings, share)
    assert len(set(places)) == len(places)
    assert all(readings[place].text and readings[place].confidence >= LEAST_CONFIDENCE for place in places)


def test_only_readings_in_a_common_script_are_learnt():
    own, other = (LanguageDecoder(TWO_SCRIPTS).decode(written(text)) for text in ("бүгін", "window"))
    assert [reading.text for reading in in_common_scripts([own] * 9 + [other])] == ["бүгін"] * 9 + [""]
    assert {reading.text for reading in in_common_scripts([own] * 6 + [other] * 4)} == {"бүгін", "window"}
