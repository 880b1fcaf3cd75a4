"""Reads the words of a plain list, a frequency list, running text or a hunspell dictionary."""

import re
from collections import Counter
from pathlib import Path

from jazu.errors import BadFile
from jazu.text.decoding import read_text
from jazu.text.normalisation import normalise

_WORD = re.compile(r"[^\W\d_]+(?:[-'’‘`][^\W\d_]+)*")
_COUNT = r"\d{1,15}(?:\.\d+)?(?:[eE]\+?\d{1,2})?"  # as spreadsheets write them too: 12, 12.0, 1.2E+01
_WORD_AND_COUNT = re.compile(rf'"?({_WORD.pattern})"?\s*[\s,;|]\s*"?({_COUNT})"?[\s,;]*')
_DECLARED_ENCODING = re.compile(rb"^(?:\xef\xbb\xbf)?SET\s+(?:microsoft-)?([\w-]+)", re.MULTILINE)
# Soft hyphens, zero-width characters and stress marks would otherwise cut a word in two.
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u2060\ufeff\u0301"))


def read_word_list(path: Path, encoding: str | None = None) -> Counter[str]:
    """Return how often each word occurs."""
    is_hunspell = path.suffix.lower() == ".dic"
    text = read_text(path, encoding or (_hunspell_encoding(path) if is_hunspell else None))
    counts: Counter[str] = Counter()
    for raw_line in text.split("\n"):
        line = normalise(raw_line).translate(_INVISIBLE)
        if is_hunspell:  # A stem is followed by its affix flags and by notes on its grammar.
            counts.update(_WORD.findall(re.split("[/ ]", line)[0]))
        elif counted := _WORD_AND_COUNT.fullmatch(line):
            counts[counted[1]] += max(1, round(float(counted[2])))
        else:
            counts.update(_WORD.findall(line))
    if not counts:
        raise BadFile(path, "there are no words in it")
    return counts


def _hunspell_encoding(dictionary: Path) -> str | None:
    try:
        declared = _DECLARED_ENCODING.search(dictionary.with_suffix(".aff").read_bytes())
    except OSError:
        return None
    return declared[1].decode() if declared else None
