"""The built-in alphabets, one for each TOML file in this folder, and those that users give as letters."""

from pathlib import Path

from jazu.errors import BadFile, JazuError
from jazu.text.alphabets.alphabet import Alphabet, script_of
from jazu.text.alphabets.borrowing import borrowed_alphabet
from jazu.text.alphabets.data_files import read_alphabet_files
from jazu.text.file_encoding import read_text
from jazu.text.normalisation import normalise

__all__ = ["ALPHABETS", "DEFAULT_ALPHABET", "Alphabet", "alphabet_in", "alphabet_of", "load_alphabet", "script_of"]

ALPHABETS = read_alphabet_files(Path(__file__).parent)
# Stored data depends on this: projects that never named an alphabet, and the keys of volunteers' names.
DEFAULT_ALPHABET = "kk"
MAX_LETTERS = 1000


def alphabet_of(small: str) -> Alphabet:
    """The alphabet with these small letters in this order, which is how a project stores it."""
    built_in = next((alphabet for alphabet in ALPHABETS.values() if alphabet.small == small), None)
    return built_in or borrowed_alphabet(small, list(ALPHABETS.values()))


def alphabet_in(text: str) -> Alphabet:
    """The letters that a text holds, in the order in which they come."""
    return alphabet_of("".join(dict.fromkeys(letter.lower()[0] for letter in normalise(text) if letter.isalpha())))


def load_alphabet(name_or_file: str | None) -> Alphabet:
    """Return a built-in alphabet, the letters of a text file in the order given there, or else the default."""
    name_or_file = name_or_file or DEFAULT_ALPHABET
    if known := ALPHABETS.get(name_or_file.strip().lower()):
        return known
    path = Path(name_or_file).expanduser()
    if not path.is_file():
        raise JazuError(f"The alphabet {name_or_file!r} is neither a file nor one of {', '.join(ALPHABETS)}.")
    alphabet = alphabet_in(read_text(path))
    if not 0 < len(alphabet.small) <= MAX_LETTERS:
        raise BadFile(path, f"an alphabet needs 1 to {MAX_LETTERS} letters, and this file has {len(alphabet.small)}")
    return alphabet
