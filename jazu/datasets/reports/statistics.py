"""The figures of the KOHTD paper for each split, and their tables in Markdown and LaTeX."""

import re
import unicodedata
from array import array
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from jazu.datasets.entries import Position
from jazu.datasets.splits import SPLITS
from jazu.text.alphabets import Alphabet

FEWEST_TO_LEARN = 50  # examples of a letter in the training split
ALL = "all"

MOST_CHARACTER_ROWS = 200
_CHARACTER_ROWS_IN_LATEX = 40  # a longer table would not fit a page
_SIZE = ("pages", "lines", "writers", "labels_with_no_writer", "annotators", "labels", "words", "characters")
_IN_LATEX = {mark: rf"\{mark}" for mark in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    # At the start of a row, these would be taken as an argument of the line break before it.
    "[": "{[}",
    "*": "{*}",
}

Figures = dict[str, dict[str, float | None]]  # by split, and then by measure; None where it is not known


@dataclass
class _SplitFigures:
    labels: int = 0
    without_writer: int = 0
    characters: Counter[str] = field(default_factory=Counter)
    annotators: set[int] = field(default_factory=set)
    # Words, n-grams, pages and so on, as 64-bit hashes: a million of them as strings would take 100 MB.
    hashes: dict[str, "array[int]"] = field(default_factory=lambda: defaultdict(lambda: array("q")))

    def note(self, kind: str, value: Hashable) -> None:
        """For what comes in runs, as a page's words do."""
        if not (found := self.hashes[kind]) or found[-1] != hash(value):
            found.append(hash(value))


class Statistics:
    def __init__(self) -> None:
        self._parts = {name: _SplitFigures() for name in (*SPLITS, None)}
        self._next: tuple[Position | None, str | None] = None, None
        self._last_words: list[str] = []
        self.notes: list[str] = []  # sentences that go under the tables

    def add(
        self,
        text: str,
        split: str | None,
        position: Position | None = None,
        writer: str | None = None,
        annotators: Iterable[int] = (),
    ) -> None:
        """N-grams run on from the label before, if that is its left neighbour in a line, and in the same split."""
        part, words = self._parts[split], text.split()
        part.labels += 1
        part.without_writer += not writer
        part.characters.update("".join(words))
        part.annotators.update(annotators)
        part.hashes["words"].extend(map(hash, words))
        run = (self._last_words if position and self._next == (position, split) else []) + words
        for length in (2, 3):
            ends = range(max(length, len(run) - len(words) + 1), len(run) + 1)
            part.hashes[f"{length}_grams"].extend([hash(" ".join(run[end - length : end])) for end in ends])
        self._next, self._last_words = (position and position._replace(number=position.number + 1), split), run[-2:]
        if position:
            part.note("pages", position.page)
            part.note("lines", position[:2])
        if writer:
            part.note("writers", writer)

    def characters(self, name: str = ALL) -> Counter[str]:
        """Without spaces."""
        return sum((part.characters for part in self._of(name)), Counter())

    def figures(self) -> Figures:
        """A word is out of vocabulary if the training split lacks it."""
        known, table = _distinct(self._hashes("train", "words")), Figures()
        for name in (*SPLITS, ALL):
            parts, words = self._of(name), self._hashes(name, "words")
            unknown = words[~np.isin(words, known)] if len(known) and len(words) and name in ("val", "test") else None
            unique, unique_unknown = len(_distinct(words)), None if unknown is None else len(_distinct(unknown))
            table[name] = {
                **{kind: self._count_if_known(name, kind) for kind in ("pages", "lines", "writers")},
                "annotators": len(set().union(*(part.annotators for part in parts))) if self._has_annotators else None,
                "labels": sum(part.labels for part in parts),
                "labels_with_no_writer": sum(part.without_writer for part in parts),
                "words": len(words),
                "unique_words": unique,
                "characters": self.characters(name).total(),
                "unique_characters": len(self.characters(name)),
                "unique_2_grams": len(_distinct(self._hashes(name, "2_grams"))),
                "unique_3_grams": len(_distinct(self._hashes(name, "3_grams"))),
                "out_of_vocabulary_words": None if unknown is None else len(unknown),
                "out_of_vocabulary_share": None if unknown is None else len(unknown) / len(words),
                "out_of_vocabulary_unique_words": unique_unknown,
                "out_of_vocabulary_unique_share": None if unique_unknown is None else unique_unknown / unique,
            }
        return table

    def rare_letters(self, alphabet: Alphabet) -> dict[str, int]:
        """Small and capital forms count together."""
        counts: Counter[str] = Counter()
        for character, count in self.characters("train" if self._parts["train"].labels else ALL).items():
            counts[alphabet.fold_case(character)] += count
        return {letter: counts[letter] for letter in alphabet.small if counts[letter] < FEWEST_TO_LEARN}

    @property
    def _has_annotators(self) -> bool:
        return any(part.annotators for part in self._parts.values())

    def _of(self, name: str) -> list[_SplitFigures]:
        return list(self._parts.values()) if name == ALL else [self._parts[name]]

    def _hashes(self, name: str, kind: str) -> NDArray[np.int64]:
        """A copy."""
        return np.concatenate([np.frombuffer(part.hashes[kind], np.int64) for part in self._of(name)])

    def _count_if_known(self, name: str, kind: str) -> int | None:
        is_known = any(part.hashes[kind] for part in self._parts.values())
        return len(_distinct(self._hashes(name, kind))) if is_known else None


def _distinct(hashes: NDArray[np.int64]) -> NDArray[np.int64]:
    """Sorts them in place. `np.unique` would build a hash table of several times their size."""
    hashes.sort()
    return hashes[np.concatenate([[True], hashes[1:] != hashes[:-1]])] if len(hashes) else hashes


@dataclass(frozen=True)
class _Table:
    title: str
    rows: list[list[str]]  # the first is the header


class PaperTables:
    def __init__(self, statistics: Statistics, alphabet: Alphabet) -> None:
        self.figures = figures = statistics.figures()
        known = [measure for measure in figures[ALL] if any(part[measure] is not None for part in figures.values())]
        if not (figures[ALL]["writers"] and figures[ALL]["labels_with_no_writer"]):
            known.remove("labels_with_no_writer")

        def table(title: str, measures: list[str]) -> _Table:
            rows = ([_title(it), *(_figure(it, part[it]) for part in figures.values())] for it in measures)
            return _Table(title, [["", *figures], *rows])

        counts = [statistics.characters(name) for name in figures]
        commonest = sorted(counts[-1], key=lambda it: (-counts[-1][it], it))
        rows = ([_visible(it), *(f"{part[it]:,}" for part in counts)] for it in commonest[:MOST_CHARACTER_ROWS])
        self._characters = _Table("Characters", [["", *figures], *rows])
        self._tables = [
            table("Size", [measure for measure in _SIZE if measure in known]),
            table("Vocabulary", [measure for measure in known if measure not in _SIZE]),
        ]
        rare = ", ".join(f"{letter} ({count})" for letter, count in statistics.rare_letters(alphabet).items())
        self._notes = [f"Letters too rare to learn (under {FEWEST_TO_LEARN} examples): {rare or 'none'}."]
        if len(commonest) > MOST_CHARACTER_ROWS:
            self._notes.append(f"Only the {MOST_CHARACTER_ROWS} commonest characters are listed.")
        self._notes += statistics.notes

    def markdown(self) -> str:
        tables = (f"### {table.title}\n\n{_in_markdown(table.rows)}" for table in (*self._tables, self._characters))
        return "\n\n".join([*tables, *self._notes])

    def latex(self) -> str:
        header, *rows = self._characters.rows
        step = _CHARACTER_ROWS_IN_LATEX
        pages = [
            _Table("Characters" + ", continued" * bool(at), [header, *rows[at : at + step]])
            for at in range(0, len(rows), step)
        ]
        start = "% For XeLaTeX or LuaLaTeX, with a font that has these letters."
        return "\n\n".join([start, *map(_in_latex, (*self._tables, *pages)), *map(_for_latex, self._notes)])


def _title(measure: str) -> str:
    title = measure.replace("_grams", "-grams").replace("_", " ")
    return "unique words (1-grams)" if measure == "unique_words" else title


def _figure(measure: str, value: float | None) -> str:
    return "" if value is None else f"{value:.1%}" if measure.endswith("share") else f"{value:,}"


def _visible(character: str) -> str:
    return f"U+{ord(character):04X}" if unicodedata.category(character)[0] in "CMZ" else character


def _in_markdown(cells: list[list[str]]) -> str:
    rows = [[re.sub(r"([\\`*_|<>&#~$\[\]])", r"\\\1", row[0]), *row[1:]] for row in cells]
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    return "\n".join(
        "| " + " | ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) + " |" for row in rows
    )


def _for_latex(text: str) -> str:
    return "".join(_IN_LATEX.get(character, character) for character in text)


def _in_latex(table: _Table) -> str:
    header, *rows = (" & ".join(map(_for_latex, row)) + r" \\" for row in table.rows)
    opening = [r"\begin{table}[htbp]", r"\centering", rf"\caption{{{table.title}}}", r"\begin{tabular}{lrrrr}"]
    return "\n".join([*opening, r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}", r"\end{table}"])
