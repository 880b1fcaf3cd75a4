"""A character n-gram model of words, stored as a trie in four flat arrays."""

import io
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from jazu.errors import BadFile

# Symbol 0 stands for a word's start and for its end. Symbol n is the nth letter.
EDGE = 0
# A probability is kept in one byte, as its negative logarithm in these steps.
STEPS_PER_NAT = 8
_COLUMNS = ("symbols", "child_counts", "costs", "back_off_costs")


@dataclass(frozen=True, eq=False)
class SpellingModel:
    """Node 0 is the empty context. The others are n-grams, the shortest first and in alphabetical order.

    So a node's children lie side by side, and node 1 is the start of a word.
    """

    letters: str
    symbols: NDArray[np.unsignedinteger]  # the n-gram's last symbol
    child_counts: NDArray[np.unsignedinteger]
    costs: NDArray[np.uint8]  # of that symbol after the others
    back_off_costs: NDArray[np.uint8]  # of going on with a shorter context, for a symbol that is no child

    def __len__(self) -> int:
        return len(self.symbols)

    def to_bytes(self) -> bytes:
        """A NumPy .npz with no clock times in it, so that one model always gives the same bytes."""
        arrays = {"letters": np.array(self.letters)} | {name: getattr(self, name) for name in _COLUMNS}
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, array in arrays.items():
                np.save(member := io.BytesIO(), array)
                archive.writestr(zipfile.ZipInfo(f"{name}.npy"), member.getvalue(), zipfile.ZIP_DEFLATED)
        return buffer.getvalue()

    @classmethod
    def load(cls, path: Path) -> "SpellingModel":
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                return cls(str(arrays["letters"]), *(arrays[name] for name in _COLUMNS))
        except Exception as error:  # zipfile, zlib and NumPy share no narrower base class.
            raise BadFile(path, "this spelling model is missing or damaged; install jazu again") from error


ORDER = 12
# Raw counts would let a few common words drown the others.
COUNT_POWER = 0.8
# What an n-gram that was counted 1, 2, 3 and 10 or more times gives up to the shorter context.
DISCOUNTS = ((1, 2, 3, 10), (0.85, 1.4, 1.8, 2.6))

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]


@dataclass
class _Level:
    """The n-grams of one length. `parents` lack their last symbol and `suffixes` their first."""

    symbols: Indices
    parents: Indices
    suffixes: Indices
    uses: Floats
    chances: Floats


def train_spelling(word_counts: Mapping[str, float], most_ngrams: int | None = None) -> SpellingModel:
    """The words hold small letters only, and the rarest has a count of about 1."""
    letters, levels = _counted(word_counts)
    _smooth(levels)
    kept = _most_useful(levels, most_ngrams)
    columns = []
    for level, keep, longer, keep_longer in zip(levels, kept, [*levels[1:], None], [*kept[1:], None], strict=True):
        children, back_off = np.zeros(len(keep), np.int64), np.ones(len(keep))
        if longer is not None:
            parents = longer.parents[keep_longer]
            children = np.bincount(parents, minlength=len(keep))
            here = np.bincount(parents, longer.chances[keep_longer], len(keep))
            shorter = np.bincount(parents, level.chances[longer.suffixes[keep_longer]], len(keep))
            back_off = np.maximum(1 - here, 1e-12) / np.maximum(1 - shorter, 1e-12)
        columns.append([column[keep] for column in (level.symbols, children, level.chances, back_off)])
    symbols, child_counts, chances, back_offs = map(np.concatenate, zip(*columns, strict=True))
    small = np.min_scalar_type(len(letters) + 1)
    return SpellingModel(letters, symbols.astype(small), child_counts.astype(small), _cost(chances), _cost(back_offs))


def _counted(word_counts: Mapping[str, float]) -> tuple[str, list[_Level]]:
    text = "".join(f"\0{word}\0" for word in word_counts)
    letters = "".join(sorted(set(text) - {"\0"}))
    symbols = np.searchsorted([EDGE, *map(ord, letters)], np.frombuffer(text.encode("utf-32-le"), np.uint32))
    lengths = np.array([len(word) + 2 for word in word_counts], np.int64)
    depths = np.arange(len(symbols)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    weights = np.repeat(np.maximum(np.array(list(word_counts.values()), float), 1) ** COUNT_POWER, lengths)
    base = len(letters) + 1
    ending_at = np.zeros(len(symbols), np.int64)  # the last level's n-gram that ends at each place
    root = np.zeros(1, np.int64)
    levels = [_Level(root, root, root, np.ones(1), np.ones(1))]
    for length in range(1, ORDER + 1):
        if not len(places := np.flatnonzero(depths >= length - 1)):
            break
        keys, found = np.unique(ending_at[places - 1] * base + symbols[places], return_inverse=True)
        suffixes = np.zeros(len(keys), np.int64)
        suffixes[found] = ending_at[places]
        ending_at[places] = found
        uses = np.bincount(found, weights[places]).astype(float)
        levels.append(_Level(keys % base, keys // base, suffixes, uses, np.ones(0)))
    return letters, levels


def _smooth(levels: list[_Level]) -> None:
    for length, (shorter, level) in enumerate(pairwise(levels), start=1):
        counts = level.uses
        if length + 1 < len(levels):
            letters_before = np.bincount(levels[length + 1].suffixes, minlength=len(counts))
            counts = np.where(letters_before > 0, letters_before, counts)
        discounts = np.interp(counts, *DISCOUNTS)
        totals = np.bincount(level.parents, counts)[level.parents]
        spare = np.bincount(level.parents, discounts)[level.parents]
        fallback = shorter.chances[level.suffixes] if length > 1 else 1 / len(counts)
        level.chances = (counts - discounts + spare * fallback) / totals


def _most_useful(levels: list[_Level], most: int | None) -> list[NDArray[np.bool_]]:
    """An n-gram is worth its uses times what it adds to its suffix (Seymore and Rosenfeld, 1996)."""
    if most is None or sum(len(level.uses) for level in levels) <= most:
        return [np.ones(len(level.uses), bool) for level in levels]
    worths = [np.full(len(level.uses), np.inf) for level in levels[:2]]
    for shorter, level in pairwise(levels[1:]):
        worths.append(level.uses * np.log(level.chances / shorter.chances[level.suffixes]))
    for length in range(len(levels) - 1, 1, -1):  # The automaton needs both shorter forms of whatever is kept.
        np.maximum.at(worths[length - 1], levels[length].parents, worths[length])
        np.maximum.at(worths[length - 1], levels[length].suffixes, worths[length])
    least = np.partition(np.concatenate(worths), -most - 1)[-most - 1]
    return [(worth > least) | np.isinf(worth) for worth in worths]


def _cost(chances: Floats) -> NDArray[np.uint8]:
    return np.clip(np.round(-np.log(chances) * STEPS_PER_NAT), 0, 255).astype(np.uint8)
