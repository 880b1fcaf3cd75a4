import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jazu.core.models.label_free_check import CheckedReading, ModelFlaw, flaw_of, wordlike_share

WORDS = [stem + ending for stem in ("қала", "қазақ", "бала", "мектеп", "терезе") for ending in ("", "да", "мен", "ға")]
WORDS += [f"{word}сы" for word in WORDS]
OLD = [CheckedReading(word, 1 - place / 50, 2.0 + place % 2) for place, word in enumerate(WORDS)]


def better_spelt(change):
    """Whatever became of its texts, the spelling model likes them, and the model is sure of them."""
    return [CheckedReading(change(word), 0.99, 1.5) for word in WORDS]


def test_a_model_that_spells_the_same_words_better_is_let_in():
    assert flaw_of(better_spelt(str), OLD) is None
    assert (wordlike_share(OLD), wordlike_share(better_spelt(str)), wordlike_share([])) == (0.5, 1, None)


@pytest.mark.parametrize(
    ("collapse", "refusal"),
    [
        (lambda word: "", ModelFlaw.WRONG_LENGTH),
        (lambda word: word[:4], ModelFlaw.WRONG_LENGTH),
        (lambda word: "а" * len(word), ModelFlaw.LOST_VARIETY),
        (lambda word: WORDS[WORDS.index(word) - 7], ModelFlaw.CHANGED_SURE_READINGS),
        (lambda word: word.replace("қ", "к"), ModelFlaw.LOST_A_LETTER),
    ],
)
def test_a_collapsed_model_is_refused_however_well_it_spells(collapse, refusal):
    assert flaw_of(better_spelt(collapse), OLD) is refusal


def test_a_gain_on_one_crop_may_be_luck():
    assert flaw_of([OLD[0]._replace(ink_cost=0.1), *OLD[1:]], OLD) is ModelFlaw.NO_CLEAR_GAIN


def test_a_few_crops_show_nothing():
    assert flaw_of(better_spelt(str)[:10], OLD[:10]) is ModelFlaw.TOO_FEW_CROPS


@given(st.integers(0, 2**32))
def test_no_model_replaces_itself_and_no_two_replace_each_other(seed):
    chance = random.Random(seed)
    one, other = ([old._replace(ink_cost=chance.uniform(0, top)) for old in OLD] for top in (3, chance.uniform(1, 5)))
    assert flaw_of(one, one)
    assert flaw_of(one, other) or flaw_of(other, one)
