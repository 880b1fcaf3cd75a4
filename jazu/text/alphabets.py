"""The letters that a campaign expects. Labels may hold other characters too."""

from dataclasses import dataclass
from pathlib import Path

from jazu.errors import BadFile, JazuError
from jazu.text.decoding import read_text
from jazu.text.normalisation import normalise

MAX_LETTERS = 1000


@dataclass(frozen=True)
class Alphabet:
    small: str
    capital: str

    def fold_case(self, text: str) -> str:
        """Use the alphabet's own pairs first: `str.lower` is wrong for Kazakh Latin I and İ."""
        return text.translate(str.maketrans(self.capital, self.small)).lower()


def _with_capitals(small: str) -> Alphabet:
    capitals = {letter: letter.upper() if len(letter.upper()) == 1 else letter for letter in small}
    if "ı" in small:
        capitals["i"] = "İ"
    return Alphabet(small, "".join(capitals[letter] for letter in small))


_RUSSIAN = "абвгдеёжзийклмнопрстуфхцчшщъыьэюя"

ALPHABETS = {
    "kk": _with_capitals("аәбвгғдеёжзийкқлмнңоөпрстуұүфхһцчшщъыіьэюя"),
    "ru": _with_capitals(_RUSSIAN),
    "ru-old": _with_capitals(_RUSSIAN + "ѣіѳѵ"),
    "kk-latin": _with_capitals("aäbdefgğhıijklmnñoöpqrsştuūüvyz"),
    "uz-latin": _with_capitals("abcdefghijklmnopqrstuvxyzʻʼ"),
    "en": _with_capitals("abcdefghijklmnopqrstuvwxyz"),
}


def load_alphabet(name_or_file: str) -> Alphabet:
    """Return a built-in alphabet, or the letters of a text file in the order given there."""
    if known := ALPHABETS.get(name_or_file.strip().lower()):
        return known
    path = Path(name_or_file).expanduser()
    if not path.is_file():
        raise JazuError(f"The alphabet {name_or_file!r} is neither a file nor one of {', '.join(ALPHABETS)}.")
    letters = [character.lower()[0] for character in normalise(read_text(path)) if character.isalpha()]
    small = "".join(dict.fromkeys(letters))
    if not 0 < len(small) <= MAX_LETTERS:
        raise BadFile(path, f"an alphabet needs 1 to {MAX_LETTERS} letters, and this file has {len(small)}")
    return _with_capitals(small)
