"""The working copy of a page: level, evenly lit, free of rules, and with lines a fixed distance apart.

Because every page is brought to this scale, a size in the later stages is a share of `PITCH`.
"""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from jazu.kernels import kernel
from jazu.segmentation.cleaning import darkness_of, erase_rules
from jazu.segmentation.geometry import Box
from jazu.segmentation.ink import Floats, Grey, Ink, Integers
from jazu.segmentation.survey import Level, Survey, levelling_turn

PITCH = 44
"""Pixels from one line to the next on the working copy."""
MOST_COPY_PIXELS = 5_000_000  # bounds the memory, should specks be taken for tiny writing
GREATEST_ENLARGEMENT = 4
WIDEST_STROKE_PX = round(0.5 * PITCH)
SHORTEST_RULE_PX = round(3.0 * PITCH)
LEAST_SKEW_DEGREES = 2.5  # less is left to the cuts, which follow sloping lines anyway


@dataclass(frozen=True)
class WorkingCopy:
    darkness: Grey
    grey: Grey
    """With its light and its rules, which show where a spread is folded."""
    to_page: Floats
    """The affine map, 2 x 3, from a pixel's centre here to its place on the page."""

    @property
    def step(self) -> float:
        """The page's pixels in one of this copy's."""
        return math.hypot(*self.to_page[0, :2])

    def box_on_page(self, ink: Ink) -> Box:
        return Box.between(*_bounds_on_page(ink.x, ink.y, self.to_page, self.step))


@kernel
def _bounds_on_page(xs: Integers, ys: Integers, to_page: Floats, step: float) -> tuple[int, int, int, int]:
    x = to_page[0, 0] * xs + to_page[0, 1] * ys + to_page[0, 2] + 0.5
    y = to_page[1, 0] * xs + to_page[1, 1] * ys + to_page[1, 2] + 0.5
    half = max(step, 1) / 2
    return round(x.min() - half), round(y.min() - half), round(x.max() + half), round(y.max() + half)


def make_working_copy(pyramid: list[Level], survey: Survey) -> WorkingCopy:
    page_pixels = pyramid[0].grey.size * pyramid[0].step ** 2
    scale = min(PITCH / survey.pitch, GREATEST_ENLARGEMENT, math.sqrt(MOST_COPY_PIXELS / page_pixels))
    # Linear interpolation skips no pixel, and so no thin stroke, as long as it shrinks by less than half.
    source, step = next((level for level in reversed(pyramid) if level.step * scale <= 1), pyramid[0])
    height, width = source.shape
    size = max(1, round(width * step * scale)), max(1, round(height * step * scale))
    grey = cv2.resize(source, size, interpolation=cv2.INTER_LINEAR)
    step_x, step_y = step * width / size[0], step * height / size[1]
    to_page = np.array([[step_x, 0, (step_x - 1) / 2], [0, step_y, (step_y - 1) / 2]])
    darkness = darkness_of(grey, WIDEST_STROKE_PX)
    if abs(survey.skew_degrees) >= LEAST_SKEW_DEGREES:
        turn, size = levelling_turn(grey.shape, survey.skew_degrees)
        darkness = cv2.warpAffine(darkness, turn, size)
        grey = cv2.warpAffine(grey, turn, size, borderMode=cv2.BORDER_REPLICATE)
        to_page = to_page @ np.vstack([cv2.invertAffineTransform(turn), (0, 0, 1)])
    return WorkingCopy(erase_rules(darkness, SHORTEST_RULE_PX), grey, to_page)
