import pytest

from jazu.errors import BadFile
from jazu.recognizer.language.scripts import SHIPPED, Language, model_path, scripts_for
from jazu.recognizer.language.spelling_model import SpellingModel
from jazu.text.alphabets import ALPHABETS
from tests.support.logits import TWO_SCRIPTS


@pytest.mark.parametrize("name", ["kk", "ru", "ru-old", "en", "kk-latin"])
def test_an_alphabet_is_all_that_is_read_and_its_own_spelling_leads(name):
    alphabet = ALPHABETS[name]
    (script,) = scripts_for(TWO_SCRIPTS, {}, Language(alphabet))
    assert set(script.characters) == set(alphabet.small + alphabet.capital + "0123456789 .,-/")
    assert max(script.spelling_shares, key=script.spelling_shares.get) == name


def test_labels_move_their_script_to_the_front():
    firsts = [scripts_for(TWO_SCRIPTS, {}, Language(labels=labels))[0].name for labels in ({}, {"Berlin": 50})]
    assert firsts == ["CYRILLIC", "LATIN"]


def test_a_model_whose_labels_are_unknown_keeps_all_its_letters():
    (script,) = scripts_for(TWO_SCRIPTS, None, Language(ALPHABETS["ru"]))
    assert script.characters == TWO_SCRIPTS


def test_a_model_for_another_alphabet_keeps_its_letters():
    (script,) = scripts_for("abc", {}, Language(ALPHABETS["kk"]))
    assert script.characters == "abc"


@pytest.mark.parametrize("name", SHIPPED)
def test_a_model_knows_nearly_all_of_its_letters_and_no_others(name):
    known, listed = set(SpellingModel.load(model_path(name)).letters), set(SHIPPED[name].letters)
    assert known <= listed
    assert len(listed - known) <= 2


def test_a_damaged_model_is_named(tmp_path):
    (tmp_path / "kk.npz").write_bytes(model_path("kk").read_bytes()[:1000])
    with pytest.raises(BadFile, match=r"kk\.npz: .*install jazu again"):
        SpellingModel.load(tmp_path / "kk.npz")
