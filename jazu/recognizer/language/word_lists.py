"""Reads the words of a plain list, a frequency list, running text or a hunspell dictionary."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from jazu.errors import BadFile
from jazu.messages import Message
from jazu.text.alphabets import Alphabet
from jazu.text.comparing import normalise
from jazu.text.file_encoding import read_text
from jazu.text.tables.cells import SEPARATOR_LINE

LETTER_RUN = re.compile(r"[^\W\d_]+")
_WORD = re.compile(r"[^\W\d_]+(?:[-'’‘`][^\W\d_]+)*")
# Counts as spreadsheets write them too: 12, 12.0, 12,5, 1.2E+01, and 12 500 with any mark between the thousands.
_COUNT = re.compile(r"\d{1,15}(?:[.,]\d+)?(?:[eE]\+?\d{1,2})?")
_GROUPED_COUNT = re.compile(r"[1-9]\d{0,2}(?:[ ,.'’]\d{3}){1,4}")
_COMMENT = re.compile(r"\s*(?:#(?:\s|#|$)|//|```)")
_TOTALS = ("total", "sum", "итого", "всего", "сумма", "барлығы", "жиыны", "жиынтығы")
_DELIMITERS = "\t;|,"
_MAX_ROW_CHARACTERS = 1000
_DECLARED_ENCODING = re.compile(rb"^(?:\xef\xbb\xbf)?SET\s+(?:microsoft-)?([\w-]+)", re.MULTILINE)
# Soft hyphens, zero-width characters and stress marks would otherwise cut a word in two.
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u2060\ufeff\u0301"))


class _Row(NamedTuple):
    word: str
    count_before: int | None
    count_after: int | None


def read_word_list(path: Path, encoding: str | None = None, alphabet: Alphabet | None = None) -> Counter[str]:
    """Return how often each word occurs, with apostrophes as the alphabet spells them."""
    is_hunspell = path.suffix.lower() == ".dic"
    text = read_text(path, encoding or (_hunspell_encoding(path) if is_hunspell else None))
    if alphabet:
        text = alphabet.with_own_signs(text)
    lines = [line for line in text.split("\n") if line.strip() and not _COMMENT.match(line)]
    lines = lines[1:] if lines and SEPARATOR_LINE.fullmatch(lines[0]) else lines
    if is_hunspell:  # A stem is followed by its affix flags and by notes on its grammar.
        counts = Counter(word for line in lines for word in _words(re.split(r"[/\s]", line.strip())[0]))
    else:
        counts = _frequencies(lines) or Counter(word for line in _without_count(lines) for word in _words(line))
    if not counts:
        raise BadFile(path, Message("lexicon.empty"))
    return counts


def letter_runs(text_counts: Mapping[str, int], alphabet: Alphabet | None = None) -> Counter[str]:
    """The words as a spelling model knows them: in small letters, and parted at hyphens and all other signs."""
    counts: Counter[str] = Counter()
    fold_case = case_folding(alphabet)
    for text, count in text_counts.items():
        for word in LETTER_RUN.findall(fold_case(normalise(text))):
            counts[word] += count
    return counts


def case_folding(alphabet: Alphabet | None) -> Callable[[str], str]:
    """`str.lower` alone would make two characters of İ."""
    return alphabet.fold_case if alphabet else lambda text: text.replace("İ", "i").lower()


def _frequencies(lines: list[str]) -> Counter[str] | None:
    """None unless at least half of the lines are a word with a number."""
    rows = [_row(line) for line in lines]
    if _ends_in_total(lines, rows):
        lines, rows = lines[:-1], rows[:-1]
    leading = [row.count_before for row in rows if row]
    if 2 * len(leading) < len(rows):
        return None
    is_numbered = leading == list(range(1, len(leading) + 1))
    counts: Counter[str] = Counter()
    is_above_rows = True
    for line, row in zip(lines, rows, strict=True):
        if row:
            counts[row.word] += row.count_after or (None if is_numbered else row.count_before) or 1
            is_above_rows = False
        elif not (is_above_rows and _could_be_header(line)):
            counts.update(_words(line))
    return counts


def _without_count(lines: list[str]) -> list[str]:
    """A plain list may end in a row that counts its words."""
    words = _words(lines[-1]) if lines else []
    is_count = bool(words) and words[0].casefold() in _TOTALS and len(words) < 3 and any(map(str.isdigit, lines[-1]))
    return lines[:-1] if is_count else lines


def _ends_in_total(lines: list[str], rows: list[_Row | None]) -> bool:
    """Барлығы and всего are common words too, so such a row must hold the sum of the others, or how many they are."""
    if len(lines) < 2 or not any(word.casefold() in _TOTALS for word in _words(lines[-1])[:2]):
        return False
    counts = [row.count_after or row.count_before or 1 for row in rows[:-1] if row]
    last = rows[-1] and (rows[-1].count_after or rows[-1].count_before)
    return bool(counts) and (not last or last > max(counts) or last in (sum(counts), len(counts)))


def _could_be_header(line: str) -> bool:
    return len(_words(line)) > 1 and not any(map(str.isdigit, line))


def _row(line: str) -> _Row | None:
    if len(line) > _MAX_ROW_CHARACTERS:
        return None
    delimiter = next((mark for mark in _DELIMITERS if mark in line), None)
    raw_cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) if delimiter else line.split()
    cells = [_visible(cell).strip('"') for cell in raw_cells]
    at = next((at for at, cell in enumerate(cells) if _WORD.fullmatch(cell)), None)
    if at is None:
        return None
    before, after = ([count for cell in side if (count := _count(cell))] for side in (cells[:at], cells[at + 1 :]))
    is_prose = not delimiter and len(before) + len(after) < len(cells) - 1
    if is_prose or not (before or after):
        return None
    return _Row(cells[at], before[-1] if before else None, after[0] if after else None)


def _count(cell: str) -> int | None:
    if _GROUPED_COUNT.fullmatch(cell):
        return int(re.sub(r"\D", "", cell))
    return max(1, round(float(cell.replace(",", ".")))) if _COUNT.fullmatch(cell) else None


def _words(line: str) -> list[str]:
    return _WORD.findall(_visible(line))


def _visible(text: str) -> str:
    return normalise(text).translate(_INVISIBLE)


def _hunspell_encoding(dictionary: Path) -> str | None:
    try:
        declared = _DECLARED_ENCODING.search(dictionary.with_suffix(".aff").read_bytes())
    except OSError:
        return None
    return declared[1].decode() if declared else None
