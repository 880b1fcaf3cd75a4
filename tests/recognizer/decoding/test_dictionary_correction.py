import numpy as np
import pytest

from jazu.recognizer.decoding.dictionary_correction import DictionaryCorrection
from jazu.recognizer.decoding.settings import Calibration
from jazu.recognizer.inference.logits import Logits
from jazu.recognizer.language.word_lists import read_word_list
from jazu.text.alphabets import ALPHABETS, alphabet_in

CHARACTERS = "abgiıklmnoqstuşʻʼABIİKLQSTOŞ ,1"


def look_at(text, runner_up=""):
    """A frame for each character and a blank after it; `runner_up` is the second choice everywhere."""
    chances = np.full((2 * len(text) + 4, len(CHARACTERS) + 1), 1e-4)
    chances[:, [CHARACTERS.index(character) + 1 for character in runner_up]] = 0.1
    chances[:, 0] = 1
    for place, character in enumerate(text):
        chances[2 * place, [0, CHARACTERS.index(character) + 1]] = 1e-4, 1
    return Logits(np.log(chances / chances.sum(axis=1, keepdims=True)), CHARACTERS, Calibration())


@pytest.mark.parametrize(
    ("read", "snapped"),
    [
        ("kitab", "kitob"),
        ("Kitab,", "Kitob,"),
        ("KITAB", "KİTOB"),
        ("kitb 1 qal", "kitob 1 qala"),
        ("İşi", "İş"),
        ("1,", "1,"),
        ("", ""),
    ],
)
def test_words_are_corrected_and_all_else_stays(read, snapped):
    snap = DictionaryCorrection({"kitob": 1, "Qala": 1, "iş": 1}, alphabet_in(CHARACTERS))
    assert snap.read(look_at(read)).text == snapped


@pytest.mark.parametrize(("runner_up", "snapped"), [("o", "tol"), ("u", "tul")])
def test_the_ink_chooses_between_words_that_are_equally_near(runner_up, snapped):
    look = look_at("tal", runner_up)
    reading = DictionaryCorrection({"tol": 9, "tul": 1}, alphabet_in(CHARACTERS)).read(look)
    assert reading.text == snapped
    assert 0 < reading.confidence < look.reading.confidence


def test_an_uzbek_list_may_be_typed_with_any_apostrophe(tmp_path):
    (tmp_path / "uz.txt").write_text("tog'\no‘g`il\nma’no\n", "utf-8")
    assert set(read_word_list(tmp_path / "uz.txt", alphabet=ALPHABETS["uz-latin"])) == {"togʻ", "oʻgʻil", "maʼno"}
