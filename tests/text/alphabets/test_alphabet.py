import pytest

from jazu.text.alphabets import ALPHABETS


@pytest.mark.parametrize(
    ("modern", "drawn", "old"),
    [
        ("хлеб", 0.0, "хлѣбъ"),
        ("хлеб", 0.9, "хлебъ"),
        ("синий", 0.0, "синій"),
        ("нового", 0.0, "новаго"),
        ("всё", 0.9, "все"),
        ("лѣс", 0.0, "лѣс"),
    ],
)
def test_a_modern_word_is_respelt(modern, drawn, old):
    assert ALPHABETS["ru-old"].respelt(modern, lambda: drawn) == old
    assert ALPHABETS["ru"].respelt(modern, lambda: drawn) == modern


def test_case_follows_the_alphabets_own_pairs():
    latin = ALPHABETS["kk-latin"]
    assert (latin.fold_case("İI"), latin.with_capital_start("(iş)")) == ("iı", "(İş)")


def test_stand_ins_work_in_one_direction():
    kazakh = ALPHABETS["kk"]
    assert kazakh.is_typed_without_layout("Кала", "Қала")
    assert not kazakh.is_typed_without_layout("Қала", "Кала")


def test_special_letters_and_apostrophe_letters_are_hard_to_type():
    assert [ALPHABETS[name].hard_to_type for name in ("kk", "uz-latin", "en")] == ["әғқңөұүһі", "ʻʼ", ""]
