"""Picks the writer's own ink from a sheet, without specks, show-through or a teacher's red."""

import cv2
import numpy as np

from jazu.images import Pixels
from jazu.segmentation.arrays import Flags, Grey
from jazu.segmentation.binarisers import Binariser
from jazu.segmentation.ink import Ink
from jazu.segmentation.paper import full_ink
from jazu.segmentation.sheet import PITCH, Sheet

WINDOW_PX = 2 * PITCH + 1
FULL_INK_DARKNESS = 200  # every pen is brought to this, so that one threshold fits faint ballpoint and black ink
FAINTEST_STROKE_SHARE = 0.5  # of full ink, at the stroke's darkest pixel
SMALLEST_STROKE_PIXELS = 4
RED_OVER_PAPER = 0.16  # how much more of the red light than of the green a red pen lets through
MOST_RED_SHARE = 0.35  # with more than this, red is the writer's own pen


def find_writing(pixels: Pixels, sheet: Sheet, binarise: Binariser) -> tuple[Ink, Ink]:
    """Return the writing, and the ink of others that crops should not show."""
    level = full_ink(sheet.darkness) or 255
    even = cv2.bitwise_not(cv2.convertScaleAbs(sheet.darkness, alpha=FULL_INK_DARKNESS / level))
    mask = binarise(even, WINDOW_PX)
    ink = Ink.from_mask(mask)
    red = ink[_is_correction(pixels, sheet, ink)]
    if len(red):
        mask[red.y, red.x] = 0
        ink = Ink.from_mask(mask)
    is_dark = sheet.darkness[ink.y, ink.x] >= FAINTEST_STROKE_SHARE * level
    is_real = (np.bincount(ink.stroke, is_dark) > 0) & (ink.strokes.area >= SMALLEST_STROKE_PIXELS)
    return ink[is_real[ink.stroke]], red


def _is_correction(pixels: Pixels, sheet: Sheet, ink: Ink) -> Flags:
    if not len(ink):
        return np.zeros(0, bool)
    height, width = pixels.shape[:2]
    x, y = sheet.on_page(ink.x, ink.y)
    colours = pixels[np.clip(y + 0.5, 0, height - 1).astype(int), np.clip(x + 0.5, 0, width - 1).astype(int)]
    paper = np.maximum(np.median(pixels[:: height // 32 + 1, :: width // 32 + 1], axis=(0, 1)), 1)
    redness = colours[:, 2] / paper[2] - np.maximum(colours[:, 1] / paper[1], colours[:, 0] / paper[0])
    is_red: Flags = redness > RED_OVER_PAPER
    if not is_red.any() or np.mean(redness > RED_OVER_PAPER / 2) > MOST_RED_SHARE:
        return np.zeros(len(ink), bool)
    # The pale edges of a red stroke go with its middle.
    near_red: Grey = np.zeros_like(sheet.darkness)
    near_red[ink.y[is_red], ink.x[is_red]] = 1
    near_red = cv2.dilate(near_red, np.ones((5, 5), np.uint8))
    return (near_red[ink.y, ink.x] > 0) & (redness > RED_OVER_PAPER / 4)
