import numpy as np
import pytest

from jazu.segmentation.words.spacing import USUAL_NARROWEST_SPACE, narrowest_space

WORDS = 100
INK = 15.0 * WORDS


def gaps(letter_gap, space, letter_gaps=3 * WORDS):
    spread = np.random.default_rng(0).uniform(0.8, 1.2, letter_gaps + WORDS)
    return np.repeat([letter_gap, space], [letter_gaps, WORDS]) * spread


@pytest.mark.parametrize(("letter_gap", "space"), [(0.35, 1.0), (0.5, 1.8), (0.9, 3.0)])
def test_the_threshold_follows_the_writer(letter_gap, space):
    assert 1.2 * letter_gap < narrowest_space(gaps(letter_gap, space), INK) < 0.8 * space


def test_the_wide_gaps_of_a_table_do_not_hide_the_spaces():
    assert 0.42 < narrowest_space(np.append(gaps(0.35, 1.0), np.full(20, 9.0)), INK) < 0.8


def test_every_gap_of_a_fully_joined_hand_is_a_space():
    assert narrowest_space(gaps(0, 2.0, letter_gaps=0), INK) < 1.6


def test_the_gaps_of_a_lone_word_are_not_split_in_two_kinds():
    assert narrowest_space(np.array([0.3, 0.3, 0.7]), 15.0) == pytest.approx(USUAL_NARROWEST_SPACE, abs=0.1)
