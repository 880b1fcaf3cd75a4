"""Picks the writer's own ink from a sheet, without specks, show-through, print or a teacher's red."""

import cv2
import numpy as np

from jazu.images import Pixels
from jazu.segmentation.arrays import Flags
from jazu.segmentation.binarisers import Binariser
from jazu.segmentation.ink import Ink
from jazu.segmentation.paper import full_ink
from jazu.segmentation.printed import is_rule_dot, is_small_print
from jazu.segmentation.red_ink import is_correction
from jazu.segmentation.sheet import PITCH, Sheet

WINDOW_PX = 2 * PITCH + 1
FULL_INK_DARKNESS = 200  # every pen is brought to this, so that one threshold fits faint ballpoint and black ink
FAINTEST_STROKE_SHARE = 0.45  # of full ink, at the stroke's darkest pixel
SMALLEST_STROKE_PIXELS = 4


def find_writing(pixels: Pixels, sheet: Sheet, binarise: Binariser) -> tuple[Ink, Ink]:
    """Return the writing, and the corrections, which crops should not show."""
    level = full_ink(sheet.darkness) or 255
    even = cv2.bitwise_not(cv2.convertScaleAbs(sheet.darkness, alpha=FULL_INK_DARKNESS / level))
    ink = Ink.from_mask(binarise(even, WINDOW_PX))
    is_red = is_correction(pixels, sheet, ink)
    corrections = ink[is_red]
    if len(corrections):
        ink = Ink.connected(ink.x[~is_red], ink.y[~is_red])
    is_dark = sheet.darkness[ink.y, ink.x] >= FAINTEST_STROKE_SHARE * level
    is_stroke: Flags = (np.bincount(ink.stroke, is_dark) > 0) & (ink.strokes.area >= SMALLEST_STROKE_PIXELS)
    ink = ink[(is_stroke & ~is_rule_dot(ink.strokes))[ink.stroke]]
    return ink[~is_small_print(ink.strokes)[ink.stroke]], corrections
