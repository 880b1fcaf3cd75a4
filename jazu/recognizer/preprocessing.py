"""Stage 1: a crop as the network sees it: bright ink on black, level and upright, with letters of one size.

A small network then needs to learn each letter at one size and slant only, which halves its errors in a short
training. Both sizes are read from upright strokes, as ruling and strike-throughs have none.
"""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from jazu.images import Pixels

InkImage = NDArray[np.uint8]

VERSIONS = (1, 2)
# This and the paper's window are given for each version.
WORKING_HEIGHT_PX = {1: 40, 2: 56}
MAX_WIDTH_IN_HEIGHTS = 48
# Wider than any stroke, and narrower than a shadow.
PAPER_WINDOW = {1: np.ones((15, 21), np.uint8), 2: np.ones((21, 29), np.uint8)}
PAPER_AND_PEN_QUANTILES = (0.55, 0.985)
# Stretching a smaller difference would turn the grain of blank paper into ink.
MIN_CONTRAST_GREY_LEVELS = 24
# Ink fainter than this is kept, but does not count towards slant and size.
FAINT_INK_GREY_LEVELS = 50
# From here on a pale stroke counts as fully as a dark one.
FIRM_INK_GREY_LEVELS = 170
SLANT_RANGE = (-1.0, 1.2)  # columns for each row
X_HEIGHT_RANGE = (1 / 8, 0.7)  # of the working height
# The middle of a stroke is at least this dark, and this much darker than what lies beside it.
RIDGE_GREY_LEVELS = (70, 22)
# Ink this dark counts as level, or the ripples on a broad, crisp stroke would each be a ridge.
FULL_INK_GREY_LEVELS = 230
RIDGE_REACH = 0.6  # in heights of a small letter
# How far the count of strokes may squeeze or stretch letters, against their own proportions.
STRETCH_RANGE = (0.35, 1.3)

SIDE_MARGIN_PX = 4
WIDTH_STEP_PX = 16

PADDED_VERSION = 3  # marks a `PaddedWord` in a model file
FRAME_WIDTH_IN_HEIGHTS = 4  # of its frame


@dataclass(frozen=True)
class Preprocessing:
    height: int = 24
    x_height: float = 11.0  # rows for a small letter; what lies above and below is squeezed into the rest
    stroke_pitch: float = 9.0  # columns for each upright stroke; a letter has about 1.6 of them
    # Version 2 keeps more detail, and counts strokes by their ridges, which blur and thick pens do not merge.
    version: int = 1

    def apply(self, pixels: Pixels) -> InkImage:
        ink, edges = _straightened(ink_of(pixels, self.version))
        # The rows in which the pen goes up and down most often are those of the small letters.
        crossings = edges.sum(axis=1) / 2 + 1e-3
        emphasis = crossings**2 / (crossings @ crossings)
        rows = np.arange(len(ink) + 1, dtype=np.float32)
        middle = float(emphasis @ rows[1:]) - 0.5
        least, most = (share * WORKING_HEIGHT_PX[self.version] for share in X_HEIGHT_RANGE)
        x_height = _within(0.85 / float(emphasis @ emphasis), (least, most))

        strokes = float(emphasis @ (crossings if self.version == 1 else _ridges_by_row(ink, x_height)))
        own_width = ink.shape[1] * self.x_height / x_height
        stretch = _within(self.stroke_pitch * strokes / own_width, STRETCH_RANGE)
        ink = resized(ink, max(1, round(own_width * stretch)), len(ink))

        across = np.arange(self.height + 1, dtype=np.float32) * (2 / self.height) - 1
        borders = middle + x_height / self.x_height * self.height / 2 * across * (0.9 + 0.7 * across**2)
        covered = np.minimum(np.maximum(borders[:, None] - rows[:-1], 0), 1)
        row_shares = (covered[1:] - covered[:-1]) / (borders[1:] - borders[:-1])[:, None]
        return np.asarray(cv2.convertScaleAbs(row_shares @ ink.astype(np.float32)), np.uint8)


@dataclass(frozen=True)
class PaddedWord(Preprocessing):
    """A crop as Scheidl's network sees it: scaled in its own proportions to fit a fixed frame, and padded.

    Of the sizes, it uses only the height.
    """

    version: int = PADDED_VERSION

    def apply(self, pixels: Pixels) -> InkImage:
        ink = ink_of(pixels, version=2)
        # A batch adds the margins, which fill the frame.
        frame = np.zeros((self.height, FRAME_WIDTH_IN_HEIGHTS * self.height - 2 * SIDE_MARGIN_PX), np.uint8)
        scale = min(room / size for room, size in zip(frame.shape, ink.shape, strict=True))
        rows, columns = (max(1, round(size * scale)) for size in ink.shape)
        top = (self.height - rows) // 2
        frame[top : top + rows, :columns] = resized(ink, columns, rows)
        return frame


def ink_of(pixels: Pixels, version: int) -> InkImage:
    height = WORKING_HEIGHT_PX[version]
    width = min(max(round(pixels.shape[1] * height / pixels.shape[0]), 2), MAX_WIDTH_IN_HEIGHTS * height)
    grey = np.asarray(cv2.cvtColor(pixels, cv2.COLOR_BGR2GRAY), np.uint8)
    if version > 1 and len(grey) < height and grey.shape[1] <= width:
        grey = np.asarray(cv2.resize(grey, (width, height), interpolation=cv2.INTER_CUBIC), np.uint8)
    else:
        grey = resized(grey, width, height)
    darkness = cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, PAPER_WINDOW[version])
    at_most = cv2.calcHist([darkness], [0], None, [256], [0, 256]).cumsum() / darkness.size
    paper, pen = at_most.searchsorted(PAPER_AND_PEN_QUANTILES).tolist()
    gain = 255 / max(pen - paper, MIN_CONTRAST_GREY_LEVELS)
    return np.asarray(cv2.addWeighted(darkness, gain, darkness, 0, -paper * gain), np.uint8)


def _straightened(ink: InkImage) -> tuple[InkImage, NDArray[np.float32]]:
    """Return the ink without its slant and slope, and the strength of its upright edges, 1 for a whole one."""
    height, width = ink.shape
    gain = 255 / (FIRM_INK_GREY_LEVELS - FAINT_INK_GREY_LEVELS)
    firm = cv2.addWeighted(ink, gain, ink, 0, -FAINT_INK_GREY_LEVELS * gain)
    rightwards = cv2.Sobel(firm, cv2.CV_32F, 1, 0, scale=1 / 8 / 255).ravel()
    downwards = cv2.Sobel(firm, cv2.CV_32F, 0, 1, scale=1 / 8 / 255).ravel()
    # Least squares finds a little less slant than there is.
    slant = _within(1.15 * float(rightwards @ downwards) / (float(rightwards @ rightwards) + 1), SLANT_RANGE)
    edges = np.abs(rightwards).reshape(ink.shape)
    moments = cv2.moments(edges)
    # The second term keeps a short word from being tipped over by one tall letter.
    slope = moments["mu11"] / (moments["mu20"] + (moments["m00"] + 1) * height**2)

    side, top = round(abs(slant) * height / 4), round(abs(slope) * width / 2)
    shear = np.array([[1, slant, side - slant * height / 2], [-slope, 1, top + slope * width / 2]])
    size = (width + 2 * side, height + 2 * top)
    return (
        np.asarray(cv2.warpAffine(ink, shear, size), np.uint8),
        np.asarray(cv2.warpAffine(edges, shear, size, flags=cv2.INTER_NEAREST), np.float32),
    )


def _ridges_by_row(ink: InkImage, x_height: float) -> NDArray[np.float32]:
    smooth = np.asarray(cv2.blur(ink, (3, 3)), np.uint8)
    rise = cv2.morphologyEx(smooth, cv2.MORPH_TOPHAT, np.ones((1, int(RIDGE_REACH * x_height) | 1), np.uint8))
    levelled = np.minimum(smooth, FULL_INK_GREY_LEVELS)
    left, middle, right = levelled[:, :-2], levelled[:, 1:-1], levelled[:, 2:]
    least_ink, least_rise = RIDGE_GREY_LEVELS
    is_ridge = (middle > left) & (middle >= right) & (middle > least_ink) & (rise[:, 1:-1] > least_rise)
    return np.asarray(np.count_nonzero(is_ridge, axis=1), np.float32)


def resized(image: InkImage, width: int, height: int) -> InkImage:
    # Down to three quarters, linear interpolation skips no pixel, and it is several times faster.
    method = cv2.INTER_AREA if width < 0.75 * image.shape[1] or height < 0.75 * len(image) else cv2.INTER_LINEAR
    return np.asarray(cv2.resize(image, (width, height), interpolation=method), np.uint8)


def _within(value: float, bounds: tuple[float, float]) -> float:
    return min(max(value, bounds[0]), bounds[1])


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


def batches_of_one_width(images: list[InkImage], most: int) -> list[list[int]]:
    """Group the images' indices so that no image is padded more than it would be alone."""
    by_width: dict[int, list[int]] = {}
    for index, image in enumerate(images):
        by_width.setdefault(padded_width(image.shape[1]), []).append(index)
    return [group[start : start + most] for group in by_width.values() for start in range(0, len(group), most)]
