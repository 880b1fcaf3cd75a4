import numpy as np
import pytest

from jazu.recognizer.batch_reader import SURE_ENOUGH, VIEWS, BatchReader, vote
from jazu.recognizer.decoding.language_decoder import LanguageDecoder
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.reader import Reader
from jazu.recognizer.starter import starter_path
from jazu.recognizer.synthetic.words import render_word
from tests.support.logits import TWO_SCRIPTS, written

decode = LanguageDecoder(TWO_SCRIPTS).decode


def test_only_doubtful_crops_get_a_second_look():
    random = np.random.default_rng(3)
    words = [render_word(word, random) for word in ["мектеп", "қала", "Зұңғыр", "өлең"] * 10]
    crops = [*words, random.integers(0, 255, (30, 80, 3), np.uint8)]
    reader = Reader.load(starter_path())
    once, again = (BatchReader(reader, Language(), looks_again=again).read(iter(crops)) for again in (False, True))
    is_doubtful = [reading.confidence < SURE_ENOUGH for reading in once]
    assert set(is_doubtful) == {False, True}
    assert [first != second for first, second in zip(once, again, strict=True)] == is_doubtful


def test_no_crops_give_no_readings():
    assert BatchReader(Reader.load(starter_path()), Language()).read([]) == []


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
