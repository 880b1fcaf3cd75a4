from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from jazu.errors import BadFile
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.reader import CHUNK_CROPS, Reader
from jazu.recognizer.starter import starter_path
from jazu.recognizer.synthetic.words import render_word
from jazu.text.alphabets import ALPHABETS
from jazu.text.comparing import error_rates

WORDS = ["әже", "бағдар", "қала,", "таң", "өзен", "ұлттық", "күміс", "гауһар", "Қазақстан", "съезд", "1991"]


@pytest.fixture(scope="module")
def reader():
    return Reader.load(starter_path())


@pytest.fixture(scope="module")
def crops():
    return [render_word(word, np.random.default_rng(1), neat=True) for word in WORDS]


def test_the_starter_is_small_and_holds_no_labels(reader):
    assert starter_path().stat().st_size < 5_000_000
    assert reader.model.learnt_labels == {}


@pytest.mark.parametrize("name", ALPHABETS)
def test_the_starter_has_each_alphabet_with_digits_punctuation_and_the_space(reader, name):
    assert set(ALPHABETS[name].small + ALPHABETS[name].capital + "0123456789.,- ") <= set(reader.model.alphabet)


@pytest.mark.parametrize(
    ("alphabet", "text"), [("kk-latin", "şañyraq"), ("uz-latin", "oʻqituvchi"), ("en", "River"), ("kk", "екі сөз")]
)
def test_the_starter_reads_latin_and_two_words(reader, alphabet, text):
    crops = [render_word(text, np.random.default_rng(hand), neat=True) for hand in range(10)]
    readings = reader.in_language(Language(ALPHABETS[alphabet])).read(crops)
    assert [reading.text for reading in readings].count(text) >= 6


def test_the_starter_reads_every_kazakh_letter_in_a_neat_hand(reader, crops):
    assert [reading.text for reading in reader.read(crops)] == WORDS


def test_the_starter_reads_writers_that_it_never_met(reader):
    random = np.random.default_rng(2)
    readings = reader.read(render_word(word, random) for word in WORDS * 10)
    assert error_rates(zip(WORDS * 10, (reading.text for reading in readings), strict=True)).cer < 0.1


def test_the_true_text_is_likelier_than_a_near_miss(reader, crops):
    (look,) = reader.look([crops[WORDS.index("таң")]])
    assert look.log_likelihood("таң") > -0.5
    assert look.log_likelihood("тан") < -3
    assert look.log_likelihood("таλ") is None


def test_a_reading_depends_neither_on_its_batch_nor_on_other_threads(reader, crops):
    alone = [reader.read([crop])[0] for crop in crops]
    repeats = 4 * CHUNK_CROPS // len(crops)
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(reader.read, [crops * repeats, crops[::-1]])) == [alone * repeats, alone[::-1]]


def test_no_crops_and_a_single_pixel_are_no_error(reader):
    assert reader.read([]) == []
    assert len(reader.read([np.zeros((1, 1, 3), np.uint8)])[0].text) <= 1


@pytest.mark.parametrize(
    ("change", "cause"), [({"network": b"junk"}, "cannot be loaded"), ({"alphabet": "аб"}, "does not fit its alphabet")]
)
def test_a_broken_network_is_refused_on_loading(reader, change, cause):
    with pytest.raises(BadFile, match=f"^m.jazu: .*{cause}"):
        Reader(replace(reader.model, **change), "m.jazu")
