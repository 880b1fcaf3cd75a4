"""Notices light writing on a dark ground, as on microfilm."""

import cv2
import numpy as np

from jazu.segmentation.arrays import Grey

SAMPLE_STEP = 2
GROUND_PX = 15
LEAST_CONTRAST = 25  # grey levels
LIGHT_OVER_DARK = 2.0
LIGHTEST_DARK_GROUND = 160


def is_negative(preview: Grey) -> bool:
    """Writing is the thin part that differs from its surroundings, whatever the desk and the margins are like."""
    small = np.ascontiguousarray(preview[::SAMPLE_STEP, ::SAMPLE_STEP])
    if np.quantile(small[::4, ::4], 0.5) > LIGHTEST_DARK_GROUND:
        return False
    ground = cv2.medianBlur(small, GROUND_PX)
    light, dark = (
        np.count_nonzero(cv2.subtract(*pair) > LEAST_CONTRAST) for pair in ((small, ground), (ground, small))
    )
    return bool(light > LIGHT_OVER_DARK * dark)
