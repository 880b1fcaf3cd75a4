"""Tells a line of print from handwriting: its letters stand on a straight line, and reach one of two heights."""

import numpy as np

from jazu.segmentation.arrays import Floats
from jazu.segmentation.ink import Ink, extents_of

FEWEST_LETTERS = 8
LOWEST_LETTER_PX = 5
SLOPES = np.linspace(-0.05, 0.05, 81)
LEVEL_PX = 1.2  # edges within so much of each other are on one level
LEAST_ON_BASELINE = 0.75
LEAST_AT_TWO_HEIGHTS = 0.85


def is_printed(line: list[Ink]) -> bool:
    on_baseline, at_two_heights = regularity(line)
    return on_baseline >= LEAST_ON_BASELINE and at_two_heights >= LEAST_AT_TWO_HEIGHTS


def regularity(line: list[Ink]) -> tuple[float, float]:
    x, y, stroke = (np.concatenate(parts) for parts in zip(*((ink.x, ink.y, ink.stroke) for ink in line), strict=True))
    strokes = extents_of(x, y, stroke - stroke.min())
    is_letter = strokes.height >= LOWEST_LETTER_PX
    if np.count_nonzero(is_letter) < FEWEST_LETTERS:
        return 0.0, 0.0
    across = ((strokes.left + strokes.right) / 2)[is_letter]
    bottoms = strokes.bottom[is_letter] - SLOPES[:, None] * across
    counts = (np.abs(bottoms - np.median(bottoms, axis=1, keepdims=True)) <= LEVEL_PX / 2 + 0.1).mean(axis=1)
    tops = strokes.top[is_letter] - SLOPES[counts.argmax()] * across
    others = _off_fullest_level(_off_fullest_level(tops))
    return float(counts.max()), 1 - len(others) / len(tops)


def _off_fullest_level(heights: Floats) -> Floats:
    if not len(heights):
        return heights
    on_level = (heights >= heights[:, None]) & (heights <= heights[:, None] + LEVEL_PX)
    others: Floats = heights[~on_level[on_level.sum(axis=1).argmax()]]
    return others
