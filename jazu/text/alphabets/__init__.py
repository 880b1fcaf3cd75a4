"""The built-in alphabets, one for each TOML file in this folder, and those that users give as letters."""

import re
import tomllib
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from jazu.errors import BadFile, JazuError
from jazu.messages import Message
from jazu.text.alphabets.alphabet import Alphabet, Substitution, script_of
from jazu.text.comparing import normalise
from jazu.text.file_encoding import read_text

__all__ = ["ALPHABETS", "DEFAULT_ALPHABET", "Alphabet", "alphabet_in", "alphabet_of", "load_alphabet", "script_of"]

# Stored data depends on this: projects that never named an alphabet, and the keys of volunteers' names.
DEFAULT_ALPHABET = "kk"
MAX_LETTERS = 1000
# A # among single characters is one of them, as in a recognizer's list of symbols; before a word, it starts a comment.
_COMMENT = re.compile(r"^\s*(?:#|//).*[^\W\d_]{2}.*|\s(?:#|//) ?[^\W\d_]{2}.*|^\W*sep=.\W*$", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]{3,}")
_FEWEST_UNDER_A_TITLE = 15
_TOKEN = re.compile(r"<[A-Za-z]{2,}>")  # such as <space>


def read_alphabet_files(folder: Path) -> dict[str, Alphabet]:
    return {path.stem: _read(path) for path in sorted(folder.glob("*.toml"), key=lambda path: path.stem)}


def _read(path: Path) -> Alphabet:
    """A new key needs a field of `Alphabet`, and a converter here unless it is plain text."""

    def substitutions(tables: list[dict[str, Any]]) -> tuple[Substitution, ...]:
        return tuple(Substitution(**table) for table in tables)

    converters: dict[str, Callable[[Any], Any]] = {
        "practice_words": tuple,
        "look_alikes": lambda table: dict(zip(table["foreign"], table["own"], strict=True)),
        "apostrophes": substitutions,
        "respellings": substitutions,
    }
    keys = tomllib.loads(path.read_text(encoding="utf-8"))
    converted = {key: convert(keys[key]) for key, convert in converters.items() if key in keys}
    return Alphabet(name=path.stem, **keys | converted)


ALPHABETS = read_alphabet_files(Path(__file__).parent)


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
        raise JazuError(Message("bad_text.no_such_alphabet", name=repr(name_or_file), known=", ".join(ALPHABETS)))
    alphabet = alphabet_in(_listed_letters(path))
    if not 0 < len(alphabet.small) <= MAX_LETTERS:
        raise BadFile(path, Message("bad_text.alphabet_size", most=MAX_LETTERS, count=len(alphabet.small)))
    return alphabet


def _listed_letters(path: Path) -> str:
    """Without comments, and without the title or the header above letters that are listed one by one."""
    lines = [_TOKEN.sub("", _COMMENT.sub("", line)) for line in read_text(path).split("\n")]
    lines = [line for line in lines if any(map(str.isalpha, line))]
    start = max((at + 1 for at, line in enumerate(lines) if _WORD.search(line)), default=0)
    above, below = (sum(map(str.isalpha, "".join(part))) for part in (lines[:start], lines[start:]))
    is_title = below >= min(above, _FEWEST_UNDER_A_TITLE) and not any(map(_is_run_of_letters, lines[:start]))
    return "\n".join(lines[start:] if is_title else lines)


def _is_run_of_letters(line: str) -> bool:
    """As in абвгд, where each letter is soon after the one before."""
    steps = [ord(after) - ord(before) for word in _WORD.findall(line.lower()) for before, after in pairwise(word)]
    return 2 * sum(0 <= step <= 2 for step in steps) > len(steps)


def borrowed_alphabet(small: str, built_in: Sequence[Alphabet]) -> Alphabet:
    """An alphabet that a user gives as bare letters borrows what the built-in ones know of those letters."""
    letters = Alphabet(small, _capitals(small, built_in))
    # One that lends only with a certain letter is the closer relative, so it comes last and overrides the others.
    lenders = sorted(
        (known for known in built_in if known.lends_only_with in small), key=lambda known: bool(known.lends_only_with)
    )
    return replace(
        letters,
        vowels="".join(letter for letter in small if any(letter in known.vowels for known in built_in)),
        practice_words=_practice_words(letters, built_in),
        look_alikes={
            foreign: own
            for known in built_in
            for foreign, own in known.look_alikes.items()
            if own in letters.small + letters.capital
        },
        typed_without_layout={
            letter: typed
            for known in lenders
            for letter, typed in known.typed_without_layout.items()
            if letter in small
        },
        apostrophes=tuple(rule for known in lenders for rule in known.apostrophes),
        respellings=tuple(rule for known in lenders for rule in known.respellings),
        already_respelt="|".join(known.already_respelt for known in lenders if known.already_respelt),
    )


def _capitals(small: str, built_in: Sequence[Alphabet]) -> str:
    """Unicode's capitals, unless a built-in alphabet pairs letters otherwise and all of those letters are here."""
    capitals = {letter: letter.upper() if len(letter.upper()) == 1 else letter for letter in small}
    for known in built_in:
        pairs = zip(known.small, known.capital, strict=True)
        unusual = {letter: capital for letter, capital in pairs if capital.lower() != letter}
        if set(unusual) <= set(small):
            capitals |= unusual
    return "".join(capitals[letter] for letter in small)


def _practice_words(letters: Alphabet, built_in: Sequence[Alphabet]) -> tuple[str, ...]:
    """Those of the largest built-in alphabet whose words these letters can spell, if any."""
    required = [known for known in built_in if set(known.practice_required_with) & set(letters.small)]
    largest_first = sorted(required or built_in, key=lambda known: -len(known.small))
    choices = (known.practice_words for known in largest_first if known.practice_words)
    return next((words for words in choices if letters.can_spell("".join(words))), ())
