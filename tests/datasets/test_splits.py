from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jazu.datasets.splits import SPLITS, PageFacts, SplitPlan, deal_pages, parse_ratios
from jazu.datasets.statistics import Statistics
from jazu.datasets.writers import writer_source
from jazu.errors import JazuError
from jazu.text.alphabets import ALPHABETS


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
    first = deal_pages(plan, pages[:known])
    later = deal_pages(plan, [replace(one, split=first.get(one.id)) for one in pages], twins)
    assert sorted([*first, *later]) == list(range(len(pages)))
    sides = defaultdict(set)
    for one in pages:
        sides[one.writer or one.document].add((first | later)[one.id])
    assert all(len(found) == 1 for found in sides.values())


def test_the_shares_are_met_and_the_seed_matters():
    pages = list(map(page, range(100)))
    assert Counter(deal_pages(SplitPlan(), pages).values()) == {"train": 70, "val": 15, "test": 15}
    assert deal_pages(SplitPlan(), pages) != deal_pages(SplitPlan(seed=1), pages)


def test_three_groups_fill_three_splits():
    assert set(deal_pages(SplitPlan(), list(map(page, range(3)))).values()) == set(SPLITS)


def test_pages_with_an_identical_crop_stay_together():
    dealt = deal_pages(SplitPlan(), list(map(page, range(4))), [[0, 1], [1, 2]])
    assert dealt[0] == dealt[1] == dealt[2] != dealt[3]


@pytest.mark.parametrize("text", ["70/30", "a/b/c", "0/0/0", "-1/1/1", "nan/1/1", "inf/1/1"])
def test_bad_ratios_are_refused(text):
    with pytest.raises(JazuError, match="three numbers"):
        parse_ratios(text)


def test_writers_come_from_a_folder_a_pattern_or_a_table(tmp_path):
    (tmp_path / "who.csv").write_text("Файл;Автор\n7A\\01\\s12_p1.JPG;Оқушы 1\n", encoding="utf-8-sig")
    scan = Path("/scans/7a/01/s12_p1.jpg")
    sources = "folder", r"(s\d+)_", str(tmp_path / "who.csv")
    assert [writer_source(source)(scan) for source in sources] == ["7a/01", "s12", "оқушы 1"]


def test_statistics_count_each_split():
    statistics = Statistics()
    for text, split in [("бір екі", "train"), ("бір", "train"), ("бір", "test"), ("үш", "test")]:
        statistics.add(text, split)
    train, test = statistics.figures()["train"], statistics.figures()["test"]
    assert (train["words"], train["unique_words"], train["characters"], train["unique_2_grams"]) == (3, 2, 9, 1)
    assert test["out_of_vocabulary_share"] == 0.5
    assert [statistics.rare_letters(ALPHABETS["kk"])[letter] for letter in "іү"] == [3, 0]
