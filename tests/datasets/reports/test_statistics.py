from jazu.datasets.entries import Position
from jazu.datasets.reports.statistics import Statistics
from jazu.text.alphabets import ALPHABETS


def test_statistics_count_each_split():
    statistics = Statistics()
    for text, split in [("бір екі", "train"), ("бір", "train"), ("бір", "test"), ("үш", "test")]:
        statistics.add(text, split)
    train, test = statistics.figures()["train"], statistics.figures()["test"]
    assert (train["words"], train["unique_words"], train["characters"], train["unique_2_grams"]) == (3, 2, 9, 1)
    assert test["out_of_vocabulary_share"] == 0.5
    assert [statistics.rare_letters(ALPHABETS["kk"])[letter] for letter in "іү"] == [3, 0]


def test_n_grams_run_along_a_line_and_stop_at_a_gap():
    statistics = Statistics()
    for text, line, number in [("а", 1, 1), ("б в", 1, 2), ("г", 1, 3), ("д", 1, 5), ("е", 2, 6)]:
        statistics.add(text, "train", Position("page", line, number))
    figures = statistics.figures()["all"]
    assert [figures[name] for name in ("pages", "lines", "writers", "unique_2_grams", "unique_3_grams")] == [
        1,
        2,
        None,
        3,
        2,
    ]
