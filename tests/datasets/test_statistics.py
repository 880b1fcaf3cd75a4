from jazu.datasets.statistics import Statistics
from jazu.text.alphabets import ALPHABETS


def test_statistics_count_each_split():
    statistics = Statistics()
    for text, split in [("бір екі", "train"), ("бір", "train"), ("бір", "test"), ("үш", "test")]:
        statistics.add(text, split)
    train, test = statistics.figures()["train"], statistics.figures()["test"]
    assert (train["words"], train["unique_words"], train["characters"], train["unique_2_grams"]) == (3, 2, 9, 1)
    assert test["out_of_vocabulary_share"] == 0.5
    assert [statistics.rare_letters(ALPHABETS["kk"])[letter] for letter in "іү"] == [3, 0]
