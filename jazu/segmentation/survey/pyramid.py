"""The page in grey, at a series of sizes that halve down to a preview."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from jazu.images import Pixels
from jazu.segmentation.arrays import Grey
from jazu.segmentation.cleaning.paper import quantile_of
from jazu.segmentation.geometry import Box

PREVIEW_SIDE_PX = 1100
MOST_FULL_SIZE_PIXELS = 24_000_000  # a larger page starts at half size, to spare memory
BAND_ROWS = 64


class Level(NamedTuple):
    grey: Grey
    step: int
    """The page's pixels in one of this level's."""


def build_pyramid(pixels: Pixels, left_out: Sequence[Box] = ()) -> list[Level]:
    levels = [_largest_level(pixels)]
    if left_out:
        _blank_out(levels[0], left_out)
    while max(levels[-1].grey.shape) > PREVIEW_SIDE_PX and min(levels[-1].grey.shape) >= 2:
        levels.append(Level(_halved(levels[-1].grey), 2 * levels[-1].step))
    return levels


def _largest_level(pixels: Pixels) -> Level:
    height, width = pixels.shape[:2]
    if height * width <= MOST_FULL_SIZE_PIXELS:
        return Level(cv2.cvtColor(pixels, cv2.COLOR_BGR2GRAY), 1)
    grey = np.empty((height // 2, width // 2), np.uint8)
    for top in range(0, len(grey), BAND_ROWS):
        band = pixels[2 * top : 2 * (top + BAND_ROWS)]
        grey[top : top + BAND_ROWS] = _halved(cv2.cvtColor(band, cv2.COLOR_BGR2GRAY))
    return Level(grey, 2)


def _halved(grey: Grey) -> Grey:
    height, width = grey.shape[0] // 2, grey.shape[1] // 2
    return cv2.resize(grey[: 2 * height, : 2 * width], (width, height), interpolation=cv2.INTER_AREA)


def _blank_out(level: Level, regions: Sequence[Box]) -> None:
    """Regions take the grey of the paper outside them before anything is measured, so their content is ignored."""
    grey, step = level
    places = [
        Box.between(box.x // step, box.y // step, -(-box.right // step), -(-box.bottom // step)).slices
        for box in regions
    ]
    for place in places:
        grey[place] = 0
    paper = quantile_of(grey, 0.5, floor=1)
    for place in places:
        grey[place] = paper
