import numpy as np

from jazu.recognizer.batch_reader import SURE_ENOUGH, BatchReader
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.reader import Reader
from jazu.recognizer.starter import starter_path
from jazu.recognizer.synthetic.words import render_word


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
