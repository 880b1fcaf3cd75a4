"""The genetic search of KOHTD (Toiganbayeva et al.) for the cheapest stepped cut between two lines or two words.

A chromosome has one position for each strip. It differs from the published search in three ways, which let a far
smaller population reach the optimum: it starts from straight cuts, a mutation moves a run of neighbouring genes
together, and crossover takes each gene from the parent that makes the cheaper child instead of tossing a coin.
"""

from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np

from jazu.kernels import kernel
from jazu.segmentation.ink import NO_OWNER, Flags, Floats, Grey, Integers

# The costs of one pixel, which together fit in a byte.
INK_COST = 100
NEAR_INK_COST = 40  # keeps a cut off the edges of strokes, and dots with their letters
PAPER_COST = 1  # so that the shorter of two clean cuts wins
PULL_COST = 1.0  # of each pixel between a step and the middle of its corridor
NEAR_PX = 7

# Evolution:
SEED = 2022
SMALLEST_POPULATION = 6
LARGEST_POPULATION = 12
GENES_PER_MEMBER = 2
MOST_GENERATIONS = 40
PATIENCE_GENERATIONS = 4  # without a better cut
LONGEST_MUTATION_GENES = 6

# Strokes that a cut had to cross:
BODY_CLAIM = 4  # a pixel in an owner's body counts so many times more
SHARED_BODY_PIXELS = 25  # a stroke with this much in the body of a second owner joins two of them


class Corridor(NamedTuple):
    """The space between two lines or two words, in strips. A cut takes one position in each strip.

    It costs `steps[strip, position]` to cross a strip, and `|joins[strip, a] - joins[strip, b]|` to move from a to b
    on entering it: `joins` is the running total of the cost along the strip's near edge.
    """

    steps: Floats
    joins: Floats
    low: Integers
    high: Integers
    """The last position allowed in each strip, as `low` is the first."""


Search = Callable[[Corridor], Integers]


@kernel
def cost_of(steps: Floats, joins: Floats, cut: Integers) -> float:
    cost = float(steps[0, cut[0]])
    for strip in range(1, len(cut)):
        cost += steps[strip, cut[strip]] + abs(joins[strip, cut[strip]] - joins[strip, cut[strip - 1]])
    return cost


@kernel
def tabulate(
    costs: Grey, strip_px: int, first_strip: int, low: Integers, high: Integers, middle: Floats, pull: float
) -> tuple[Floats, Floats, Integers, Integers]:
    """Sum a map of costs into the fields of a corridor that runs along its rows.

    Position 0 is the row `low.min()`. `pull` is the cost of each pixel between a step and `middle`.
    """
    origin = low.min()
    steps = np.zeros((len(low), high.max() - origin + 1), np.float32)
    joins = np.zeros_like(steps)
    for strip in range(len(low)):
        left = (first_strip + strip) * strip_px
        for y in range(low[strip], high[strip] + 1):
            along = 0
            for x in range(left, left + strip_px):
                along += costs[np.uintp(y), np.uintp(x)]  # unsigned indices need no check for wrapping round
            steps[strip, y - origin] = along + pull * abs(y - middle[strip])
        before = max(strip - 1, 0)
        total = 0.0
        for y in range(min(low[strip], low[before]), max(high[strip], high[before]) + 1):
            joins[strip, y - origin] = total + costs[y, left] / 2
            total += costs[y, left]
    return steps, joins, low - origin, high - origin


class Cutter:
    """Cuts a picture of ink along its rows, so words are given turned by a quarter. Its width is in whole strips."""

    def __init__(self, x: Integers, y: Integers, shape: tuple[int, int], strip_px: int, search: Search) -> None:
        mask: Grey = np.zeros(shape, np.uint8)
        mask[y, x] = INK_COST
        near = cv2.blur(mask, (NEAR_PX, NEAR_PX))
        self.costs = cv2.addWeighted(mask, 1, near, NEAR_INK_COST / INK_COST, PAPER_COST)
        self.strip_px = strip_px
        self.search = search

    def cut(self, first_strip: int, low: Integers, high: Integers, middle: Floats) -> Integers:
        """The row of the cut in each strip, between `low` and `high`, which must lie within the picture."""
        corridor = Corridor(*tabulate(self.costs, self.strip_px, first_strip, low, high, middle, PULL_COST))
        rows: Integers = self.search(corridor) + (low[0] - corridor.low[0])
        return rows


def evolve_cut(corridor: Corridor) -> Integers:
    """The same corridor always gives the same cut."""
    cut: Integers = _evolve(*corridor)
    return cut


@kernel
def _evolve(steps: Floats, joins: Floats, low: Integers, high: Integers) -> Integers:
    random = np.array([SEED], np.uint64)
    size = min(max(len(low) // GENES_PER_MEMBER, SMALLEST_POPULATION), LARGEST_POPULATION)
    population = _straight_cuts(low, high, size)
    costs = np.empty(size)
    for member in range(size):
        costs[member] = cost_of(steps, joins, population[member])
    mate, child = np.empty(len(low), np.int64), np.empty(len(low), np.int64)
    switches = np.empty((len(low), 2), np.bool_)
    best, idle = costs.min(), 0
    for _ in range(MOST_GENERATIONS):
        for member in range(size):
            first, second = _below(random, size), _below(random, size)
            _mutate(population[first if costs[first] < costs[second] else second], low, high, random, mate)
            cost = _cross(steps, joins, population[member], mate, switches, child)
            # A child replaces only its own parent, which keeps the population varied.
            if cost < costs[member]:
                costs[member] = cost
                for strip in range(len(low)):
                    population[member, strip] = child[strip]
        idle = 0 if costs.min() < best - 1e-3 else idle + 1
        best = costs.min()
        if idle == PATIENCE_GENERATIONS:
            break
    fittest: Integers = population[costs.argmin()]
    return fittest


@kernel
def _straight_cuts(low: Integers, high: Integers, size: int) -> Integers:
    population = np.empty((size, len(low)), np.int64)
    for member in range(size):
        for strip in range(len(low)):
            population[member, strip] = low[strip] + (high[strip] - low[strip] + 1) * (member + 0.5) // size
    return population


@kernel
def _mutate(parent: Integers, low: Integers, high: Integers, random: Integers, mutant: Integers) -> None:
    """Go along the cut in short runs, and keep each, nudge it, level it, or move it anywhere."""
    start = 0
    while start < len(parent):
        end = min(len(parent), start + 1 + _below(random, LONGEST_MUTATION_GENES))
        kind = _below(random, 5)
        nudge = _below(random, 5) - 2 if kind == 1 else 0
        if kind == 2:
            level = parent[max(start - 1, 0)]
        elif kind == 3:
            level = parent[min(end, len(parent) - 1)]
        else:
            level = low[start] + _below(random, high[start] - low[start] + 1)
        for strip in range(start, end):
            mutant[strip] = min(max(parent[strip] + nudge if kind < 2 else level, low[strip]), high[strip])
        start = end


@kernel
def _cross(steps: Floats, joins: Floats, mother: Integers, father: Integers, switches: Flags, child: Integers) -> float:
    """Write the cheapest child that has each gene from one of its parents, and return its cost."""
    by_mother, by_father = float(steps[0, mother[0]]), float(steps[0, father[0]])
    for strip in range(1, len(child)):
        from_mother, from_father = joins[strip, mother[strip - 1]], joins[strip, father[strip - 1]]
        to_mother, to_father = joins[strip, mother[strip]], joins[strip, father[strip]]
        mother_stays, mother_enters = by_mother + abs(to_mother - from_mother), by_father + abs(to_mother - from_father)
        father_stays, father_enters = by_father + abs(to_father - from_father), by_mother + abs(to_father - from_mother)
        switches[strip, 0], switches[strip, 1] = mother_enters < mother_stays, father_enters < father_stays
        by_mother = min(mother_stays, mother_enters) + steps[strip, mother[strip]]
        by_father = min(father_stays, father_enters) + steps[strip, father[strip]]
    parent = 1 if by_father < by_mother else 0
    for strip in range(len(child) - 1, 0, -1):
        child[strip] = father[strip] if parent else mother[strip]
        parent ^= switches[strip, parent]
    child[0] = father[0] if parent else mother[0]
    return min(by_mother, by_father)


@kernel
def _below(random: Integers, bound: int) -> int:
    """A linear congruential generator of the search's own, so that threads and other code cannot disturb it."""
    random[0] = random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(random[0] >> np.uint64(33)) * bound >> 31  # type: ignore[return-value]


@kernel
def keep_strokes_whole(stroke: Integers, owner: Integers, in_body: Flags) -> Integers:
    """Give each stroke wholly to its main owner, except what another owner has with its own body in it."""
    strokes, owners = stroke.max() + 1, owner.max() + 2
    pixels = np.zeros((strokes, owners), np.int32)
    body = np.zeros((strokes, owners), np.int32)
    for pixel in range(len(stroke)):
        pixels[stroke[pixel], owner[pixel] - NO_OWNER] += 1
        body[stroke[pixel], owner[pixel] - NO_OWNER] += in_body[pixel]
    main = np.zeros(strokes, np.int64)
    for number in range(strokes):
        most = 0
        for slot in range(owners):
            claim = pixels[number, slot] + BODY_CLAIM * body[number, slot]
            if claim > most:
                main[number], most = slot, claim
    whole = owner.copy()
    for pixel in range(len(stroke)):
        if body[stroke[pixel], owner[pixel] - NO_OWNER] < SHARED_BODY_PIXELS:
            whole[pixel] = main[stroke[pixel]] + NO_OWNER
    return whole
