"""Tells the grain of a desk from writing in a shadow: both lie on a dim ground, but grain is rough or weak."""

import cv2
import numpy as np

from jazu.segmentation.arrays import Flags, Floats, Grey
from jazu.segmentation.cleaning.paper import without_strokes
from jazu.segmentation.cleaning.sheet import PITCH
from jazu.segmentation.ink import Ink

SAMPLE_STEP_PX = PITCH // 8
WINDOW_SAMPLES = 9
SAMPLE_EVERY = 9  # pixels of ink
STRAY_SHARE = 0.005
DIM_SHARE = 0.8  # of the light under most of the ink
STRONG_INK_SHARE = 0.7  # of full ink
LEAST_STRONG_SHARE = 0.08  # of a stroke's pixels
ROUGHNESS_OVER_PAPER = 0.05  # share of the light by which the median lies under the brightest


def is_desk_grain(grey: Grey, ink: Ink, strength: Floats) -> Flags:
    """For each stroke. `strength` is each pixel's darkness as a share of full ink."""
    samples = np.ascontiguousarray(grey[::SAMPLE_STEP_PX, ::SAMPLE_STEP_PX])
    cells = ink.y // SAMPLE_STEP_PX, ink.x // SAMPLE_STEP_PX
    light = without_strokes(samples, WINDOW_SAMPLES)[cells]
    is_dim: Flags = light < DIM_SHARE * np.median(light[::SAMPLE_EVERY])
    if is_dim.any():
        is_dim &= _lies_outside(ink, ~is_dim)
    if not is_dim.any():
        return np.zeros(len(ink.strokes.area), bool)
    roughness = 1 - cv2.medianBlur(samples, WINDOW_SAMPLES)[cells] / np.maximum(light, 1)
    is_rough = roughness > np.median(roughness[::SAMPLE_EVERY]) + ROUGHNESS_OVER_PAPER
    dim, rough, strong = (
        np.bincount(ink.stroke[flags], minlength=len(ink.strokes.area)) / ink.strokes.area
        for flags in (is_dim, is_dim & is_rough, is_dim & (strength > STRONG_INK_SHARE))
    )
    grain: Flags = (dim > 0.5) & ((rough > 0.5) | (strong < LEAST_STRONG_SHARE))
    return grain


def _lies_outside(ink: Ink, is_lit: Flags) -> Flags:
    """A desk lies round the writing, never within its bounds. A few lit specks do not widen them."""
    lit = np.flatnonzero(is_lit)[::SAMPLE_EVERY]
    (left, right), (top, bottom) = (np.quantile(axis[lit], (STRAY_SHARE, 1 - STRAY_SHARE)) for axis in (ink.x, ink.y))
    outside: Flags = (ink.x < left) | (ink.x > right) | (ink.y < top) | (ink.y > bottom)
    return outside
