import numpy as np
import pytest

from jazu.recognizer.batch_reader import VIEWS, vote
from jazu.recognizer.decoding.language_decoder import LanguageDecoder
from tests.support.logits import TWO_SCRIPTS, written

decode = LanguageDecoder(TWO_SCRIPTS).decode


def test_two_looks_outvote_one_and_leave_some_doubt():
    first, *others = looks = [decode(written(text)) for text in ("бала", "қала", "қала")]
    reading = vote(looks)
    assert (first.text, reading.text) == ("бала", "қала")
    assert 0.5 < reading.confidence < 0.9 * others[0].confidence


def test_a_text_that_is_second_in_every_look_can_win():
    looks = [decode(written(f"1{digit}", **{digit: ("7", 0.45)})) for digit in "234"]
    assert [look.text for look in looks] == ["12", "13", "14"]
    assert vote(looks).text == "17"


def test_looks_that_agree_keep_their_confidence():
    look = decode(written("қала", қ=("к", 0.4)))
    assert vote([look] * 3).confidence == pytest.approx(look.confidence)


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("width", [1, 2, 90])
def test_a_view_keeps_the_height_and_is_never_empty(view, width):
    seen = view.of(np.full((32, width), 255, np.uint8))
    assert seen.shape[0] == 32
    assert seen.any()
