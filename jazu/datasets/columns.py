"""What people's tables call each column and each split, in every language of table_words.toml."""

import tomllib
from pathlib import Path

_LANGUAGES = tomllib.loads(Path(__file__).with_name("table_words.toml").read_text(encoding="utf-8"))


def words_for(meaning: str) -> tuple[str, ...]:
    return tuple(word for language in _LANGUAGES.values() for word in language[meaning].split())


FILE = words_for("file")
TEXT = words_for("text")
SPLIT = words_for("split")
WRITER = words_for("writer")
TASK = (*words_for("task"), *FILE)
WORKER = words_for("worker")
