"""Cuts a crop's image in two between its words."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from jazu.images import Pixels
from jazu.segmentation.geometry import Box
from jazu.segmentation.ink import Flags

SLANTS = np.linspace(-0.3, 1.2, 11)
REACH_HEIGHTS = 0.4  # from where the space was aligned
SEAM_WIDTH_HEIGHTS = 0.08
STRAYING_COST = 0.05  # for a whole reach, as a share of a seam full of ink
MARGIN_HEIGHTS = 0.08
LEAST_INK_HEIGHTS = 0.01  # squared
WHOLE_STROKE_SHARE = 0.85


class CropPart(NamedTuple):
    box: Box  # tight round its ink, in the whole image
    window: Box  # what `pixels` shows of the whole image
    pixels: Pixels


def split_at(pixels: Pixels, place: float) -> tuple[CropPart, CropPart] | None:
    """Along the slant that crosses the least ink near `place`, a share of the width. None if a side is blank."""
    grey = cv2.cvtColor(pixels, cv2.COLOR_BGR2GRAY)
    is_ink: Flags = cv2.threshold(grey, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1] > 0
    if is_ink.all() or not is_ink.any():
        return None
    is_right = _right_of_seam(is_ink, place * pixels.shape[1])
    # A tail that only dips over the seam stays with its word.
    count, numbered = cv2.connectedComponents(is_ink.view(np.uint8))
    strokes = np.asarray(numbered, np.int32)
    shares = (np.bincount(strokes[is_right], minlength=count) / np.bincount(strokes.ravel()))[strokes]
    is_right = np.where(is_ink & (np.maximum(shares, 1 - shares) >= WHOLE_STROKE_SHARE), shares > 0.5, is_right)
    left, right = (_part(pixels, is_ink & side, is_ink & ~side) for side in (~is_right, is_right))
    return (left, right) if left and right else None


def _right_of_seam(is_ink: Flags, column: float) -> Flags:
    height, width = is_ink.shape
    rows, columns = np.nonzero(is_ink)
    middle, reach, seam = float(np.median(rows)), REACH_HEIGHTS * height, max(1, round(SEAM_WIDTH_HEIGHTS * height))
    places = np.arange(max(0, round(column - reach)), max(1, min(width, round(column + reach) + 1)))
    costs = []
    for slant in SLANTS:
        along = np.clip(np.round(columns + slant * (rows - middle)).astype(int), 0, width - 1)
        crossed = np.convolve(np.bincount(along, minlength=width + seam), np.ones(seam), "same")[places]
        costs.append(crossed / (seam * height) + STRAYING_COST * ((places - column) / reach) ** 2)
    best_slant, best_place = np.unravel_index(np.argmin(costs), np.shape(costs))
    is_right: Flags = np.arange(width) + SLANTS[best_slant] * (np.arange(height)[:, None] - middle) > places[best_place]
    return is_right


def _part(pixels: Pixels, own: Flags, other: Flags) -> CropPart | None:
    height, width = own.shape
    if np.count_nonzero(own) < LEAST_INK_HEIGHTS * height**2:
        return None
    box, margin = Box(*cv2.boundingRect(own.view(np.uint8))), math.ceil(MARGIN_HEIGHTS * height)
    window, painted = box.grown(margin).within(Box(0, 0, width, height)), pixels.copy()
    halo = np.ones((margin | 1,) * 2, np.uint8)
    near_own, near_other = (cv2.dilate(side.view(np.uint8), halo) > 0 for side in (own, other))
    painted[other | (near_other & ~near_own)] = np.median(pixels[~(own | other)], axis=0)
    return CropPart(box, window, painted[window.slices].copy())
