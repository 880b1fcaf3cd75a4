"""Turns ink into costs, and costs into cuts. Words use it turned by a quarter."""

from collections.abc import Callable

import cv2
import numpy as np

from jazu.segmentation.arrays import Floats, Grey, Integers
from jazu.segmentation.genetic.corridor import Corridor, tabulate

# The costs of one pixel, which together fit in a byte.
INK_COST = 100
NEAR_INK_COST = 40  # keeps a cut off the edges of strokes, and dots with their letters
PAPER_COST = 1  # so that the shorter of two clean cuts wins
PULL_COST = 1.0  # of each pixel between a step and the middle of its corridor
NEAR_PX = 7

Search = Callable[[Corridor], Integers]


class Cutter:
    """Cuts a picture of ink along its rows. Its width is a whole number of strips."""

    def __init__(self, x: Integers, y: Integers, shape: tuple[int, int], strip_px: int, search: Search) -> None:
        mask: Grey = np.zeros(shape, np.uint8)
        mask[y, x] = INK_COST
        near = cv2.blur(mask, (NEAR_PX, NEAR_PX))
        self.costs = cv2.addWeighted(mask, 1, near, NEAR_INK_COST / INK_COST, PAPER_COST)
        self.strip_px = strip_px
        self.search = search

    def cut(self, first_strip: int, low: Integers, high: Integers, middle: Floats) -> Integers:
        """The row of the cut in each strip, between `low` and `high`, which must lie within the picture."""
        corridor = Corridor(*tabulate(self.costs, self.strip_px, first_strip, low, high, middle, PULL_COST))
        rows: Integers = self.search(corridor) + (low[0] - corridor.low[0])
        return rows
