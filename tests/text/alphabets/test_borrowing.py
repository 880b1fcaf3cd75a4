import pytest

from jazu.text.alphabets import ALPHABETS, alphabet_of
from jazu.text.cleaning import clean

RUSSIAN, ENGLISH = ALPHABETS["ru"].small, ALPHABETS["en"].small


@pytest.mark.parametrize("name", ALPHABETS)
def test_the_same_letters_in_another_order_behave_alike(name):
    built_in = ALPHABETS[name]
    borrowed = alphabet_of(built_in.small[::-1])
    assert (borrowed.name, borrowed.capital, borrowed.vowels) == (None, built_in.capital[::-1], built_in.vowels[::-1])
    for fact in ("stand_ins", "practice_words", "apostrophes", "respellings", "already_respelt"):
        assert getattr(borrowed, fact) == getattr(built_in, fact)


def test_only_the_letters_that_are_there_are_special():
    assert alphabet_of(RUSSIAN + "ңөү").special_letters == "ңөү"


def test_the_closer_relative_says_what_is_typed_for_a_letter():
    assert alphabet_of(RUSSIAN + "іѳ").typed_without_layout == {"і": "иы"}
    assert alphabet_of(RUSSIAN + "іѣ").typed_without_layout == {"і": "и", "ѣ": "е"}


def test_i_has_a_dotted_capital_only_beside_a_dotless_i():
    assert [alphabet_of(small).capital for small in ("iß", "iı")] == ["Iß", "İI"]


def test_a_look_alike_is_mended_for_a_letter_that_no_built_in_alphabet_has():
    assert clean("s\u04d9n", alphabet_of(ENGLISH + "\u0259")) == "s\u0259n"


@pytest.mark.parametrize("small", ["αβγ", ENGLISH.replace("v", "")])
def test_there_are_no_practice_words_where_none_fit(small):
    assert alphabet_of(small).practice_words == ()
