"""A character n-gram model of words: its four flat arrays, its training, and the automaton that walks it.

It is trained with interpolated Kneser-Ney smoothing (Kneser and Ney, 1995), and pruned to a given size. An n-gram that
reaches back to the start of its word counts every use of the word. Any other counts the different letters that come
before it. So common words are known as wholes, and new ones are judged by stems and suffixes.
"""

import io
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jazu.errors import BadFile
from jazu.kernels import inner_kernel, threaded_kernel
from jazu.messages import Message

# Symbol 0 stands for a word's start and for its end. Symbol n is the nth letter.
EDGE = 0
# A probability is kept in one byte, as its negative logarithm in these steps.
STEPS_PER_NAT = 8
_COLUMNS = ("symbols", "child_counts", "costs", "back_off_costs")

ORDER = 12
# Raw counts would let a few common words drown the others.
COUNT_POWER = 0.8
# What an n-gram that was counted 1, 2, 3 and 10 or more times gives up to the shorter context.
DISCOUNTS = ((1, 2, 3, 10), (0.85, 1.4, 1.8, 2.6))

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

NODE = np.dtype([("first_child", "i4"), ("suffix", "i4"), ("symbol", "u2"), ("cost", "u1"), ("back_off_cost", "u1")])
Nodes = NDArray[np.void]

_CHANCES = np.exp(-np.arange(256) / STEPS_PER_NAT)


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
            raise BadFile(path, Message("bad_model.spelling")) from error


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


class Automaton(NamedTuple):
    """Models as one back-off automaton, whose state is the longest known n-gram that ends the word so far."""

    nodes: Nodes
    roots: tuple[int, ...]  # of each model; its words start at the node after that
    letters: tuple[str, ...]


def automaton_of(models: Sequence[SpellingModel]) -> Automaton:
    # One spare node after each model marks where the children of its last node end.
    bounds = np.cumsum([0, *(len(model) + 1 for model in models)]).tolist()
    nodes = np.zeros(bounds[-1], NODE)
    for root, model in zip(bounds, models, strict=False):
        child_counts, symbols = model.child_counts.astype(np.uint16), model.symbols.astype(np.uint16)
        _link(nodes, root, symbols, child_counts, model.costs, model.back_off_costs)
    return Automaton(nodes, tuple(bounds[:-1]), tuple(model.letters for model in models))


@inner_kernel
def follow(nodes: Nodes, node: int, symbol: int) -> tuple[int, float]:
    """Return the next state and the symbol's probability. It must be one of the model's symbols."""
    chance, child = 1.0, _child(nodes, node, symbol)
    while child < 0:
        chance *= _CHANCES[nodes[node]["back_off_cost"]]
        node = nodes[node]["suffix"]
        child = _child(nodes, node, symbol)
    return child, chance * _CHANCES[nodes[child]["cost"]]


@inner_kernel
def _child(nodes: Nodes, node: int, symbol: int) -> int:
    first = nodes[node]["first_child"]
    # The children's symbols rise from 0, so a node with many children has this one at its own number, or just before.
    child = min(first + symbol, nodes[node + 1]["first_child"] - 1)
    while child >= first and nodes[child]["symbol"] > symbol:
        child -= 1
    return child if child >= first and nodes[child]["symbol"] == symbol else -1


@threaded_kernel
def _link(
    nodes: Nodes,
    root: int,
    symbols: NDArray[np.uint16],
    child_counts: NDArray[np.uint16],
    costs: NDArray[np.uint8],
    back_off_costs: NDArray[np.uint8],
) -> None:
    first_child = root + 1
    for index in range(len(symbols)):
        node = nodes[root + index]
        node["first_child"], node["suffix"], node["symbol"] = first_child, root, symbols[index]
        node["cost"], node["back_off_cost"] = costs[index], back_off_costs[index]
        first_child += child_counts[index]
    nodes[root + len(symbols)]["first_child"] = first_child
    for parent in range(root + 1, root + len(symbols)):
        if nodes[parent]["first_child"] == nodes[parent + 1]["first_child"]:
            continue
        # Each child's suffix is a child of the parent's suffix, and both rows are sorted.
        suffix = nodes[nodes[parent]["suffix"]]["first_child"]
        for child in range(nodes[parent]["first_child"], nodes[parent + 1]["first_child"]):
            while nodes[suffix]["symbol"] != nodes[child]["symbol"]:
                suffix += 1
            nodes[child]["suffix"] = suffix
