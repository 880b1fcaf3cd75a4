import pytest

from jazu.errors import BadFile, JazuError
from jazu.text.alphabets import ALPHABETS, DEFAULT_ALPHABET, alphabet_of, load_alphabet, read_alphabet_files, script_of
from jazu.text.cleaning import clean


@pytest.mark.parametrize("name", ALPHABETS)
def test_each_data_file_is_consistent(name):
    alphabet = ALPHABETS[name]
    assert len(set(alphabet.small)) == len(alphabet.small) == len(alphabet.capital)
    assert set(alphabet.vowels) | set(alphabet.typed_without_layout) <= set(alphabet.small)
    assert alphabet.can_spell("".join(alphabet.practice_words))
    for foreign, own in alphabet.look_alikes.items():
        assert script_of(foreign) not in alphabet.scripts
        assert script_of(own) in alphabet.scripts
    assert alphabet_of(alphabet.small) is alphabet, "a project stores only the letters, so no two files may share them"


def test_one_file_makes_an_alphabet(tmp_path):
    (tmp_path / "greek.toml").write_text(
        'small = "οάα"\ncapital = "ΟΆΑ"\n'
        'look_alikes = { foreign = "o", own = "ο" }\ntyped_without_layout = { "ά" = "α" }\n',
        encoding="utf-8",
    )
    greek = read_alphabet_files(tmp_path)["greek"]
    assert clean("α\x6f", greek) == "α\u03bf"
    assert greek.stand_ins == {"ά": "α", "Ά": "Α"}


def test_no_name_means_the_default():
    assert load_alphabet(None) is load_alphabet(f" {DEFAULT_ALPHABET.upper()} ") is ALPHABETS[DEFAULT_ALPHABET]


def test_an_alphabet_can_be_a_file_of_letters(tmp_path):
    (tmp_path / "letters.txt").write_text("А а, Ә ә\r\nБ б", encoding="utf-16")
    assert load_alphabet(str(tmp_path / "letters.txt")).capital == "АӘБ"


def test_an_unknown_name_and_a_file_without_letters_are_refused(tmp_path):
    with pytest.raises(JazuError, match=r"neither a file nor one of .*kk-latin"):
        load_alphabet("klingon")
    (tmp_path / "digits.txt").write_text("123")
    with pytest.raises(BadFile, match=r"digits\.txt: .* has 0"):
        load_alphabet(str(tmp_path / "digits.txt"))


@pytest.mark.parametrize(
    "content",
    [
        "# Kazakh letters, from the primer\nа ә б в",
        "а ә  # these two are vowels\nб в",
        "sep=;\nа;ә;б;в",
        "<ctc> 0\n<space> 1\n# 2\nа 3\nә 4\nб 5\nв 6",
        "# а ә б в",
        "аәбв",
        "Letter\nА а\nӘ ә\nБ б\nВ в",
    ],
)
def test_only_a_files_letters_count_and_not_what_is_said_about_them(tmp_path, content):
    (tmp_path / "letters.txt").write_text(content, "utf-8")
    assert load_alphabet(str(tmp_path / "letters.txt")).small == "аәбв"
