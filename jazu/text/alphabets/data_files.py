"""Reads the built-in alphabets. A new key needs a field of `Alphabet`, and a converter unless it is plain text."""

import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from jazu.text.alphabets.alphabet import Alphabet, Substitution


def _substitutions(tables: list[dict[str, Any]]) -> tuple[Substitution, ...]:
    return tuple(Substitution(**table) for table in tables)


_CONVERTERS: dict[str, Callable[[Any], Any]] = {
    "practice_words": tuple,
    "look_alikes": lambda table: dict(zip(table["foreign"], table["own"], strict=True)),
    "apostrophes": _substitutions,
    "respellings": _substitutions,
}


def read_alphabet_files(folder: Path) -> dict[str, Alphabet]:
    return {path.stem: _read(path) for path in sorted(folder.glob("*.toml"), key=lambda path: path.stem)}


def _read(path: Path) -> Alphabet:
    keys = tomllib.loads(path.read_text(encoding="utf-8"))
    converted = {key: convert(keys[key]) for key, convert in _CONVERTERS.items() if key in keys}
    return Alphabet(name=path.stem, **keys | converted)
