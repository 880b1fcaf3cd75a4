from collections import Counter, defaultdict
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jazu.datasets.splits import SPLITS, PageFacts, SplitPlan, parse_ratios, split_pages
from jazu.errors import JazuError


def page(number, writer=None, crops=100):
    return PageFacts(number, f"hash {number}", f"document {number}", writer, crops, None)


_writer_and_size = st.tuples(st.sampled_from([None, *"abcdef"]), st.integers(1, 300))


@given(
    st.lists(_writer_and_size, max_size=30),
    st.integers(0, 30),
    st.integers(0, 9),
    st.lists(st.lists(st.integers(0, 30))),
)
def test_writers_stay_on_one_side_and_nothing_moves_as_the_project_grows(facts, known, seed, twins):
    pages, plan = [page(number, *fact) for number, fact in enumerate(facts)], SplitPlan(seed=seed)
    first = split_pages(plan, pages[:known])
    later = split_pages(plan, [replace(one, split=first.get(one.id)) for one in pages], twins)
    assert sorted([*first, *later]) == list(range(len(pages)))
    sides = defaultdict(set)
    for one in pages:
        sides[one.writer or one.document].add((first | later)[one.id])
    assert all(len(found) == 1 for found in sides.values())


def test_the_shares_are_met_and_the_seed_matters():
    pages = list(map(page, range(100)))
    assert Counter(split_pages(SplitPlan(), pages).values()) == {"train": 70, "val": 15, "test": 15}
    assert split_pages(SplitPlan(), pages) != split_pages(SplitPlan(seed=1), pages)


def test_three_groups_fill_three_splits():
    assert set(split_pages(SplitPlan(), list(map(page, range(3)))).values()) == set(SPLITS)


def test_pages_with_an_identical_crop_stay_together():
    splits = split_pages(SplitPlan(), list(map(page, range(4))), [[0, 1], [1, 2]])
    assert splits[0] == splits[1] == splits[2] != splits[3]


@pytest.mark.parametrize("text", ["70/30", "a/b/c", "0/0/0", "-1/1/1", "nan/1/1", "inf/1/1"])
def test_bad_ratios_are_refused(text):
    with pytest.raises(JazuError, match="three numbers"):
        parse_ratios(text)
