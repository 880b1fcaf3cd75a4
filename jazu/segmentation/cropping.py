"""Cuts a word's picture out of the page, and paints over what is not the word's."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from jazu.images import Pixels
from jazu.segmentation.arrays import Flags, Floats, Grey
from jazu.segmentation.geometry import Box

NOBODY = 0
STRANGER = -1  # the owner of ink that is no word's, such as a teacher's
# In the sheet's pixels:
MARGIN_PX = 4
HALO_PX = 2  # a stroke's pale edge reaches this far past the ink that was found
PAPER_BLUR_PX = 15


@dataclass(frozen=True)
class Cropper:
    pixels: Pixels
    left_out: tuple[Box, ...]
    owners: Grey
    """For each pixel of the sheet, the number of its word."""
    to_page: Floats

    def crop(self, box: Box, number: int) -> Pixels:
        step = math.hypot(*self.to_page[0, :2])
        window = box.grown(math.ceil(MARGIN_PX * step)).within(Box(0, 0, self.pixels.shape[1], self.pixels.shape[0]))
        crop = self.pixels[window.slices].copy()
        owners = self._owners_in(window)
        halo = math.ceil(HALO_PX * step)
        own = owners == number
        foreign = (owners != NOBODY) & ~own
        unwanted = (_grown(foreign, halo) & ~_grown(own, math.ceil(step))) | foreign
        for region in self.left_out:
            unwanted[region.within(window).relative_to(window).slices] = True
        if unwanted.any():
            paper = _paper(crop, ~(unwanted | _grown(own, halo)), round(PAPER_BLUR_PX * step))
            crop[unwanted] = paper[unwanted]
        return crop

    def _owners_in(self, window: Box) -> Grey:
        to_window = self.to_page - np.array([[0, 0, window.x], [0, 0, window.y]])
        return cv2.warpAffine(self.owners, to_window, (window.width, window.height), flags=cv2.INTER_NEAREST)


def _grown(mask: Flags, by: int) -> Flags:
    return cv2.dilate(mask.view(np.uint8), np.ones((2 * by + 1, 2 * by + 1), np.uint8)) > 0


def _paper(crop: Pixels, is_paper: Flags, reach: int) -> Pixels:
    """The colour of the clean paper round each pixel, so that a patch does not show in a shadow."""
    if not is_paper.any():
        return np.full_like(crop, 255)
    filled = crop.copy()
    filled[~is_paper] = np.median(crop[is_paper][::7], axis=0)
    paper: Grey = cv2.blur(filled, (2 * reach + 1, 2 * reach + 1))
    return paper
