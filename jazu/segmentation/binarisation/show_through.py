"""Notices writing that shows through from the back of the sheet so strongly that it passes for ink."""

import cv2
import numpy as np

from jazu.segmentation.arrays import Grey
from jazu.segmentation.ink import Ink

FAINT_BELOW = 0.85  # of full ink, at a stroke's darkest pixel
# Shares of the ink. On a clean page the first is under 2%.
LEAST_IN_FAINT_STROKES = 0.06
LEAST_TANGLED = 0.06
TANGLE_REACH_PX = 3
GHOST_QUANTILE = 0.75
# Shares of the ghost's darkness.
FADE_RANGE = (0.8, 1.25)


def without_show_through(darkness: Grey, ink: Ink, full_ink: int) -> Grey | None:
    """None if there is none. Pencil is as faint, but it does not run through the pen's words."""
    shades = darkness[ink.y, ink.x]
    in_dark_stroke = (np.bincount(ink.stroke, shades >= FAINT_BELOW * full_ink) > 0)[ink.stroke]
    if np.mean(~in_dark_stroke) < LEAST_IN_FAINT_STROKES:
        return None
    reach = np.ones((2 * TANGLE_REACH_PX + 1,) * 2, np.uint8)
    darkest_near = cv2.dilate(darkness, reach)[ink.y, ink.x]
    if np.mean((darkest_near < FAINT_BELOW * full_ink) & in_dark_stroke) < LEAST_TANGLED:
        return None
    ghost = float(np.quantile(darkest_near[~in_dark_stroke], GHOST_QUANTILE))
    levels = np.arange(256)
    faded = levels * np.interp(levels, [share * ghost for share in FADE_RANGE], [0, 1])
    return cv2.LUT(darkness, faded.astype(np.uint8))
