"""Cuts a word's picture out of the page, and paints over what is not the word's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from jazu.images import Pixels
from jazu.segmentation.geometry import Box
from jazu.segmentation.ink import Flags, Floats, Grey

PAPER = 0
CORRECTION = -1  # the owner of a teacher's ink, which is no word's
# In the working copy's pixels:
MARGIN_PX = 4
HALO_PX = 2  # a stroke's pale edge reaches this far past the ink that was found
PAPER_SAMPLE_PX = 3
PAPER_BLUR_SAMPLES = 9


@dataclass(frozen=True)
class Cropper:
    pixels: Pixels
    left_out: tuple[Box, ...]
    owners: Grey
    """For each pixel of the working copy, the number of its word."""
    to_page: Floats

    def crop(self, box: Box, numbers: Sequence[int]) -> Pixels:
        step = math.hypot(*self.to_page[0, :2])
        window = box.grown(math.ceil(MARGIN_PX * step)).within(Box(0, 0, self.pixels.shape[1], self.pixels.shape[0]))
        crop = self.pixels[window.slices].copy()
        own, unwanted = self._masks(window, numbers)
        for region in self.left_out:
            unwanted[region.within(window).relative_to(window).slices] = 1
        if unwanted.any():
            cv2.copyTo(_paper(crop, (own | unwanted) == 0, math.ceil(PAPER_SAMPLE_PX * step)), unwanted, crop)
        return crop

    def _masks(self, window: Box, numbers: Sequence[int]) -> tuple[Grey, Grey]:
        """Where the window shows the word's own strokes, and where others'. Found on the working copy, for speed."""
        corners = np.array([(x, y, 1) for x in (window.x, window.right) for y in (window.y, window.bottom)])
        on_copy = corners @ cv2.invertAffineTransform(self.to_page).T
        patch = Box.between(*on_copy.min(axis=0), *on_copy.max(axis=0)).grown(HALO_PX + 1)
        patch = patch.within(Box(0, 0, self.owners.shape[1], self.owners.shape[0]))
        owners = self.owners[patch.slices]
        is_own = owners == numbers[0] if len(numbers) == 1 else np.isin(owners, numbers)
        foreign = (owners != PAPER) & ~is_own
        own = _grown(is_own, 1) & ~foreign
        to_window = self.to_page.copy()
        to_window[:, 2] = self.to_page @ (patch.x, patch.y, 1) - (window.x, window.y)
        marks = own.view(np.uint8) + 2 * (_grown(foreign, HALO_PX) & ~own).view(np.uint8)
        seen: Grey = cv2.warpAffine(marks, to_window, (window.width, window.height), flags=cv2.INTER_NEAREST)
        return seen & 1, seen >> 1


def _grown(mask: Flags, by: int) -> Flags:
    return cv2.dilate(mask.view(np.uint8), np.ones((2 * by + 1, 2 * by + 1), np.uint8)) > 0


def _paper(crop: Pixels, is_paper: Flags, stride: int) -> Grey:
    """The colour of the clean paper round each pixel, so that a patch does not show in a shadow."""
    samples, is_clean = crop[::stride, ::stride].copy(), is_paper[::stride, ::stride]
    samples[~is_clean] = np.median(samples[is_clean], axis=0) if is_clean.any() else 255
    return cv2.resize(cv2.blur(samples, (PAPER_BLUR_SAMPLES, PAPER_BLUR_SAMPLES)), (crop.shape[1], crop.shape[0]))
