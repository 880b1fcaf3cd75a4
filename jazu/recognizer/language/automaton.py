"""Spelling models as one back-off automaton, whose state is the longest known n-gram that ends the word so far."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jazu.kernels import inner_kernel, threaded_kernel
from jazu.recognizer.language.spelling_model import STEPS_PER_NAT, SpellingModel

NODE = np.dtype([("first_child", "i4"), ("suffix", "i4"), ("symbol", "u2"), ("cost", "u1"), ("back_off_cost", "u1")])
Nodes = NDArray[np.void]

_CHANCES = np.exp(-np.arange(256) / STEPS_PER_NAT)


class Automaton(NamedTuple):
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
