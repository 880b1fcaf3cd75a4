"""Decides which gaps are spaces between words, by the habits of the page's own writer."""

import numpy as np

from jazu.segmentation.arrays import Flags, Floats
from jazu.segmentation.genetic.hand import Hand
from jazu.segmentation.genetic.pieces import Gaps

BLANK_WEIGHT = 0.4
CLEARANCE_WEIGHT = 0.4
SPARSE_WEIGHT = 0.2
SPACE_BODIES = (0.5, 1.8)


def find_spaces(lines: list[Gaps], hand: Hand) -> list[Flags]:
    widths = [BLANK_WEIGHT * g.blank + CLEARANCE_WEIGHT * g.clearance + SPARSE_WEIGHT * g.sparse for g in lines]
    threshold = _narrowest_space(np.concatenate(widths), hand)
    return [line >= threshold for line in widths]


def _narrowest_space(widths: Floats, hand: Hand) -> float:
    values = np.sort(np.sqrt(np.minimum(widths, 3 * hand.body)))
    if len(values) < 2:
        return hand.body
    below = np.arange(1, len(values))
    totals = np.cumsum(values)[:-1]
    between = below * below[::-1] * ((values.sum() - totals) / below[::-1] - totals / below) ** 2
    best = int(between.argmax())
    return float(np.clip(values[best : best + 2].mean() ** 2, SPACE_BODIES[0] * hand.body, SPACE_BODIES[1] * hand.body))
