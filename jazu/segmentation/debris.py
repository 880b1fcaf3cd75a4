"""Keeps from volunteers what cannot be a word."""

import numpy as np

from jazu.segmentation.ink import Ink
from jazu.segmentation.sheet import PITCH

LOWEST_WORD_PX = 0.14 * PITCH
LEAST_WORD_PIXELS = 0.012 * PITCH**2
LEAST_LINE_PIXELS = 0.05 * PITCH**2


def without_debris(lines: list[list[Ink]]) -> list[list[Ink]]:
    lines = [[word for word in line if _could_be_word(word)] for line in lines]
    return [line for line in lines if sum(map(len, line)) >= LEAST_LINE_PIXELS]


def _could_be_word(word: Ink) -> bool:
    return len(word) >= LEAST_WORD_PIXELS and np.ptp(word.y) + 1 >= LOWEST_WORD_PX
