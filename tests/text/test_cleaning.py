import re
import string
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jazu.core.answer_text import Refusal, UnusableAnswer, usable_text
from jazu.text.alphabets import ALPHABETS, load_alphabet
from jazu.text.cleaning import clean, loosen
from jazu.text.languages import LANGUAGES, catalogue, messages_for

KK = ALPHABETS["kk"]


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


@pytest.mark.parametrize(
    ("typed", "refusal"),
    [
        ("ghbdtn", Refusal.WRONG_LAYOUT),
        ("сөз 👍", Refusal.SYMBOLS),
        ("с\0з", Refusal.SYMBOLS),
        ("сөз " * 30, Refusal.TOO_LONG),
        ("\u200b ", Refusal.EMPTY),
    ],
)
def test_what_is_sent_back(typed, refusal):
    with pytest.raises(UnusableAnswer) as raised:
        usable_text(typed, KK)
    assert raised.value.refusal is refusal


@pytest.mark.parametrize("typed", ["XIX ғасыр", "№5", "=сөз", "007", "<сөз>"])
def test_what_people_write_is_taken(typed):
    assert usable_text(typed, KK) == typed


def test_loose_text_has_no_case_or_punctuation():
    assert loosen("Don’t — STOP, 'now'!") == "don't stop now"


def test_an_alphabet_can_be_a_file(tmp_path):
    (tmp_path / "letters.txt").write_text("А а, Ә ә\r\nБ б", encoding="utf-16")
    assert load_alphabet(str(tmp_path / "letters.txt")).capital == "АӘБ"


@pytest.mark.parametrize("language", LANGUAGES)
def test_catalogues_have_the_same_messages_fields_and_commands(language):
    def shape(text):
        fields = {name for _, name, _, _ in string.Formatter().parse(text) if name}
        return fields, set(re.findall(r"(?<!\w)/[a-z][A-Za-z_]+", text))

    translated, english = ({key: shape(text) for key, text in catalogue(code).items()} for code in (language, "en"))
    assert translated == english


def test_the_first_known_language_is_chosen():
    assert messages_for(None, "de", "kok", "ru-RU", "kk").language == "ru"
