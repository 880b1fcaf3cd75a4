"""Picks the writer's own ink from a sheet, without the desk, specks, show-through, print or a teacher's red."""

import math

import cv2
import numpy as np

from jazu.images import Pixels
from jazu.segmentation.arrays import Flags, Grey
from jazu.segmentation.binarisation.background import is_desk_grain
from jazu.segmentation.binarisation.printed import is_rule_dot, is_small_print
from jazu.segmentation.binarisation.red_ink import is_correction
from jazu.segmentation.binarisation.show_through import without_show_through
from jazu.segmentation.binarisation.thresholds import Binariser
from jazu.segmentation.cleaning.paper import full_ink
from jazu.segmentation.cleaning.sheet import PITCH, Sheet
from jazu.segmentation.ink import Ink

WINDOW_PX = 2 * PITCH + 1
FULL_INK_DARKNESS = 200  # every pen is brought to this, so that one threshold fits faint ballpoint and black ink
HAIRLINE_PX = PITCH // 8
FIRM_STROKE_SHARE = 0.45  # of full ink, at the stroke's darkest pixel
SMALLEST_STROKE_PIXELS = 2  # the dot of an і from a fine pen is no larger


def find_writing(pixels: Pixels, sheet: Sheet, binarise: Binariser) -> tuple[Ink, Ink]:
    """Return the writing, and the corrections, which crops should not show. It wipes show-through off the sheet."""
    level = full_ink(sheet.darkness) or 255
    ink = _firm_ink(sheet.darkness, level, binarise)
    if len(ink) and (darkness := without_show_through(sheet.darkness, ink, level)) is not None:
        sheet.darkness[:] = darkness
        ink = _firm_ink(darkness, level, binarise)
    if not len(ink):
        return ink, ink
    is_red = is_correction(pixels, sheet, ink)
    corrections = ink[is_red]
    if len(corrections):
        ink = Ink.connected(ink.x[~is_red], ink.y[~is_red])
    strength = sheet.darkness[ink.y, ink.x] / level
    is_stroke: Flags = (np.bincount(ink.stroke, strength >= FIRM_STROKE_SHARE) > 0) & (
        ink.strokes.area >= SMALLEST_STROKE_PIXELS
    )
    is_stroke &= ~is_desk_grain(sheet.grey, ink, strength)
    ink = ink[(is_stroke & ~is_rule_dot(ink.strokes))[ink.stroke]]
    return ink[~is_small_print(ink.strokes)[ink.stroke]], corrections


def _firm_ink(darkness: Grey, level: int, binarise: Binariser) -> Ink:
    even = cv2.bitwise_not(cv2.convertScaleAbs(darkness, alpha=FULL_INK_DARKNESS / level))
    # Hairlines count near a firm stroke. Further off, what is so faint is left over from a rule.
    is_firm = (darkness >= math.ceil(FIRM_STROKE_SHARE * level)).view(np.uint8)
    near_firm = cv2.dilate(is_firm, np.ones((2 * HAIRLINE_PX + 1, 2 * HAIRLINE_PX + 1), np.uint8))
    return Ink.from_mask(cv2.bitwise_and(binarise(even, WINDOW_PX), near_firm))
