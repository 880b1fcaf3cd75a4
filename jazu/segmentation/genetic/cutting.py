"""Turns ink into costs, and costs into cuts. Words use it turned by a quarter."""

from collections.abc import Callable

import cv2
import numpy as np

from jazu.segmentation.arrays import Floats, Grey, Integers
from jazu.segmentation.genetic.corridor import Corridor, tabulate

INK_COST = 1.0  # of each pixel that a cut crosses
NEAR_INK_COST = 0.4  # keeps a cut off the edges of strokes, and dots with their letters
NEAR_PX = 7
PAPER_COST = 0.01  # so that the shorter of two clean cuts wins
PULL_COST = 0.01  # of each pixel between a step and the middle of its corridor

Search = Callable[[Corridor], Integers]


class Cutter:
    """Cuts a picture of ink along its rows. Its width is a whole number of strips."""

    def __init__(self, x: Integers, y: Integers, shape: tuple[int, int], strip_px: int, search: Search) -> None:
        mask: Grey = np.zeros(shape, np.uint8)
        mask[y, x] = 255
        self.costs = cv2.addWeighted(
            mask, INK_COST / 255, cv2.blur(mask, (NEAR_PX, NEAR_PX)), NEAR_INK_COST / 255, PAPER_COST, dtype=cv2.CV_32F
        )
        self.strip_px = strip_px
        self.search = search

    def cut(self, first_strip: int, low: Integers, high: Integers, middle: Floats) -> Integers:
        """The row of the cut in each strip, between `low` and `high`, which must lie within the picture."""
        steps, joins = tabulate(self.costs, self.strip_px, first_strip, low, high, middle, PULL_COST)
        origin = low.min()
        rows: Integers = self.search(Corridor(steps, joins, low - origin, high - origin)) + origin
        return rows
