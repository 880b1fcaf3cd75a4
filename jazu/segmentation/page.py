"""Segments a page by the gaps in its ink."""

from collections.abc import Sequence

import cv2
import numpy as np

from jazu.images import Pixels
from jazu.segmentation.geometry import Box, Region
from jazu.segmentation.layout import Layout, Line, Word

METHODS = ("genetic",)
BINARISERS = ("otsu",)
DEFAULT_METHOD = "genetic"
DEFAULT_BINARISER = "otsu"


def segment_page(
    pixels: Pixels,
    *,
    method: str = DEFAULT_METHOD,
    binariser: str = DEFAULT_BINARISER,
    leave_out: Sequence[Region] = (),
) -> Layout:
    pixels = pixels.copy()
    for region in leave_out:
        pixels[region.on_page(pixels.shape[1], pixels.shape[0]).slices] = np.median(pixels[::8, ::8], axis=(0, 1))
    grey = cv2.cvtColor(pixels, cv2.COLOR_BGR2GRAY)
    ink = grey < 0.7 * np.median(grey)
    lines = []
    for top, bottom in _runs(np.flatnonzero(ink.any(axis=1)), 8):
        words = []
        for left, right in _runs(np.flatnonzero(ink[top:bottom].any(axis=0)), (bottom - top) // 4):
            rows = np.flatnonzero(ink[top:bottom, left:right].any(axis=1))
            words.append(Word(Box.between(left, top + rows[0], right, top + rows[-1] + 1)))
        lines.append(Line(tuple(words)))
    return Layout(tuple(lines), False, pixels)


def _runs(places: np.ndarray, gap: int) -> list[tuple[int, int]]:
    runs = np.split(places, np.flatnonzero(np.diff(places) > gap) + 1)
    return [(int(run[0]), int(run[-1]) + 1) for run in runs if len(run)]
