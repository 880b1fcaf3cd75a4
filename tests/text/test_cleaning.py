import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jazu.text.alphabets import ALPHABETS
from jazu.text.cleaning import clean, loosen


@pytest.mark.parametrize(
    ("alphabet", "typed", "cleaned"),
    [
        ("kk", " аи\u0306\u00a0 кел\u200bді\n", "ай келді"),
        ("kk", "б\x69л\x69м", "білім"),
        ("kk", "\x41лм\x61ты", "Алматы"),
        ("kk", "«бір–екі»…", '"бір-екі"...'),
        ("kk", "cop", "cop"),
        ("en", "c\u043ep’s", "cop's"),
        ("uz-latin", "o'g`il ma’no", "oʻgʻil maʼno"),
    ],
)
def test_cleaning_undoes_the_keyboard(alphabet, typed, cleaned):
    assert clean(typed, ALPHABETS[alphabet]) == cleaned


@given(st.sampled_from(list(ALPHABETS.values())), st.data())
def test_letters_that_differ_are_never_folded(alphabet, data):
    word = data.draw(st.text([letter for letter in alphabet.small + alphabet.capital if letter not in "ʻʼ"]))
    assert clean(word, alphabet) == word


@given(st.sampled_from(list(ALPHABETS.values())), st.text() | st.text("aeoGиеқ'’ \u0306\u0308\u200d"))
def test_cleaning_twice_changes_nothing(alphabet, text):
    once = clean(text, alphabet)
    assert clean(once, alphabet) == once == unicodedata.normalize("NFC", once)


def test_loose_text_has_no_case_or_punctuation():
    assert loosen("Don’t — STOP, 'now'!") == "don't stop now"
