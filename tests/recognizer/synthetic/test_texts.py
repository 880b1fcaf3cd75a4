import numpy as np
import pytest

from jazu.recognizer.synthetic.texts import Texts, spelt_in
from jazu.text.alphabets import ALPHABETS


def drawn(alphabet, *word_lists):
    random = np.random.default_rng(0)
    texts = Texts(ALPHABETS[alphabet], word_lists)
    return [texts.draw(random) for _ in range(2000)]


@pytest.mark.parametrize("name", ALPHABETS)
def test_made_up_words_use_all_of_an_alphabet_and_no_other_letter(name):
    letters = {character for text in drawn(name) for character in text if character.isalpha()}
    assert set(ALPHABETS[name].small) <= letters <= set(ALPHABETS[name].small + ALPHABETS[name].capital)


def test_rare_letters_come_up_far_more_often_than_in_the_list():
    texts = drawn("kk", {"бала": 10**9, "гауһар": 1})
    assert texts.count("гауһар") >= 10
    assert texts.count("бала") > 700


def test_old_spelling_is_made_from_modern_words():
    assert {"миръ", "линія", "новаго"} <= set(drawn("ru-old", {"мир": 1, "линия": 1, "нового": 1}))


def test_a_list_is_folded_into_the_alphabet():
    assert spelt_in(ALPHABETS["kk"], {"Таң": 1, "таң": 2, "tang": 5}) == {"таң": 3}
    assert spelt_in(ALPHABETS["kk-latin"], {"Işı": 1, "İş": 1}) == {"ışı": 1, "iş": 1}
    assert spelt_in(ALPHABETS["uz-latin"], {"o'g‘il": 1, "ma'no": 1}) == {"oʻgʻil": 1, "maʼno": 1}


def test_a_share_of_the_texts_can_have_two_words():
    random = np.random.default_rng(0)
    texts = Texts(ALPHABETS["kk"], two_word_share=0.25)
    assert 200 < sum(" " in texts.draw(random) for _ in range(1000)) < 300
    assert not any(" " in text for text in drawn("kk"))
