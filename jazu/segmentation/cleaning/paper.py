"""Tells ink from paper, whatever the light and the colour of the paper."""

import cv2
import numpy as np

from jazu.segmentation.arrays import Grey

PAPER_SHRINK = 4  # light changes slowly, so the paper is estimated on a smaller copy
DIMMEST_PAPER_SHARE = 0.4  # of the page's light parts; anything dimmer is the desk or the scanner's lid
FAINTEST_INK = 24  # darkness, of 255
INK_OVER_GRAIN = 4  # ink is at least so many times as dark as the paper's own grain
FULL_INK_QUANTILE = 0.8
SAMPLE_PIXELS = 250_000


def darkness_of(grey: Grey, widest_stroke: int) -> Grey:
    """The share of the paper's light that each pixel takes away: 0 for paper, 255 for black."""
    height, width = grey.shape
    small = cv2.resize(grey, (-(-width // PAPER_SHRINK), -(-height // PAPER_SHRINK)), interpolation=cv2.INTER_LINEAR)
    side = max(3, widest_stroke // PAPER_SHRINK) | 1
    small = without_strokes(small, side)
    is_desk = small < DIMMEST_PAPER_SHARE * quantile_of(small, 0.9)
    small[cv2.dilate(is_desk.view(np.uint8), np.ones((3, 3), np.uint8)) > 0] = 0
    paper = cv2.resize(small, (width, height), interpolation=cv2.INTER_LINEAR)
    return cv2.divide(cv2.subtract(paper, grey), paper, scale=255)


def without_strokes(grey: Grey, side: int) -> Grey:
    """Fill whatever is dark and narrower than `side`. What runs along the picture's edge may be wider than it looks."""
    padded = cv2.copyMakeBorder(grey, side, side, side, side, cv2.BORDER_REPLICATE)
    return cv2.morphologyEx(padded, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))[side:-side, side:-side].copy()


def full_ink(darkness: Grey) -> int | None:
    """The darkness in the middle of this page's strokes, or None for a blank page."""
    floor = max(FAINTEST_INK, INK_OVER_GRAIN * quantile_of(darkness, 0.5))
    if floor >= darkness.max():
        return None
    # The second pass leaves out what is faint beside this pen, such as writing that shows through.
    first_guess = quantile_of(darkness, FULL_INK_QUANTILE, floor)
    return quantile_of(darkness, FULL_INK_QUANTILE, max(floor, first_guess // 3))


def quantile_of(grey: Grey, share: float, floor: int = 0) -> int:
    """The level under which lies this share of the pixels that reach `floor`."""
    counts = np.cumsum(
        cv2.calcHist([grey[:: 1 + grey.size // SAMPLE_PIXELS]], [0], None, [256], [0, 256]).ravel()[floor:]
    )
    return floor + int(np.searchsorted(counts, share * counts[-1]))
