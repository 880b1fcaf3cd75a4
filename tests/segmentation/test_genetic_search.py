from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.segmentation.optimum import corridors_of, least_cost
from jazu.segmentation.genetic_search import Corridor, cost_of, evolve_cut, tabulate
from tests.segmentation.scenes import page, zigzag_page

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)
seeds = st.integers(0, 2**32 - 1)


def random_corridor(seed, strips, height):
    random = np.random.default_rng(seed)
    costs = random.integers(1, 100, (height, strips * 4), np.uint8)
    low, high = np.sort(random.integers(0, height, (2, strips)), axis=0)
    return Corridor(*tabulate(costs, 4, 0, low, high, (low + high) / 2, 1.0))


def cost(corridor, cut):
    return cost_of(corridor.steps, corridor.joins, np.array(cut))


def test_a_cut_costs_the_ink_on_its_steps_and_joins():
    costs = np.array([[1, 2, 30, 40], [0, 0, 100, 0], [7, 7, 10, 3]], np.uint8)
    corridor = Corridor(*tabulate(costs, 2, 0, np.array([0, 0]), np.array([2, 2]), np.zeros(2), 0.0))
    assert cost(corridor, [0, 0]) == 1 + 2 + 30 + 40
    assert cost(corridor, [0, 2]) == (1 + 2) + (30 / 2 + 100 + 10 / 2) + (10 + 3)


@seeded
@given(seeds, st.integers(1, 4))
def test_the_dynamic_programme_agrees_with_trying_every_cut(seed, strips):
    corridor = random_corridor(seed, strips, 6)
    cuts = product(*map(range, corridor.low, corridor.high + 1))
    assert least_cost(corridor) == pytest.approx(min(cost(corridor, cut) for cut in cuts))


@seeded
@given(seeds, st.integers(1, 80), st.integers(1, 50))
def test_a_cut_stays_in_its_corridor_is_repeatable_and_never_beats_the_optimum(seed, strips, height):
    corridor = random_corridor(seed, strips, height)
    cut = evolve_cut(corridor)
    assert np.all((corridor.low <= cut) & (cut <= corridor.high))
    assert np.array_equal(cut, evolve_cut(corridor))
    assert cost(corridor, cut) >= least_cost(corridor) - 1e-3


@seeded
@given(seeds)
def test_a_cut_winds_between_tails_and_ascenders_without_touching_them(seed):
    random = np.random.default_rng(seed)
    costs = np.ones((30, 400), np.uint8)
    for number, x in enumerate(range(15, 400, 40)):
        length = random.integers(16, 23)
        costs[slice(0, length) if number % 2 else slice(30 - length, 30), x : x + 3] = 200
    corridor = Corridor(*tabulate(costs, 10, 0, np.zeros(40, int), np.full(40, 29), np.full(40, 15.0), 0.1))
    cut = evolve_cut(corridor)
    assert costs[np.repeat(cut, 10), np.arange(400)].max() == 1
    assert cost(corridor, cut) <= 1.02 * least_cost(corridor)


@pytest.mark.parametrize("pixels", [page, lambda: zigzag_page(pitch=40)], ids=["example", "crowded"])
def test_the_cuts_of_a_page_cost_within_two_percent_of_the_optimum(pixels):
    corridors = corridors_of(pixels())
    assert len(corridors) >= 15
    assert sum(cost(each, evolve_cut(each)) for each in corridors) <= 1.02 * sum(map(least_cost, corridors))
