"""A crop as the network sees it: bright ink on black, at one height."""

import cv2
import numpy as np
from numpy.typing import NDArray

from jazu.images import Pixels

InkImage = NDArray[np.uint8]

MAX_WIDTH_IN_HEIGHTS = 32
SIDE_MARGIN_PX = 4
WIDTH_STEP_PX = 16
# Stretching a smaller difference would turn the grain of blank paper into ink.
MIN_CONTRAST_GREY_LEVELS = 32


def to_ink(pixels: Pixels, height: int) -> InkImage:
    grey = cv2.cvtColor(pixels, cv2.COLOR_BGR2GRAY)
    scale = height / grey.shape[0]
    width = int(np.clip(round(grey.shape[1] * scale), 1, MAX_WIDTH_IN_HEIGHTS * height))
    small = cv2.resize(grey, (width, height), interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_LINEAR)
    levels = np.sort(small, axis=None, kind="stable")
    pen, paper = float(levels[levels.size // 100]), float(levels[levels.size * 6 // 10])
    ink = (paper - small.astype(np.float32)) * (255 / max(paper - pen, MIN_CONTRAST_GREY_LEVELS))
    return np.asarray(np.clip(ink, 0, 255), dtype=np.uint8)


def padded_width(width: int) -> int:
    return -(-(width + 2 * SIDE_MARGIN_PX) // WIDTH_STEP_PX) * WIDTH_STEP_PX


def stack(images: list[InkImage]) -> NDArray[np.float32]:
    """Return a batch x height x width x 1 array of values from 0 to 1."""
    width = padded_width(max(image.shape[1] for image in images))
    batch = np.zeros((len(images), images[0].shape[0], width, 1), np.float32)
    for slot, image in zip(batch, images, strict=True):
        slot[:, SIDE_MARGIN_PX : SIDE_MARGIN_PX + image.shape[1], 0] = image
    batch /= 255
    return batch
