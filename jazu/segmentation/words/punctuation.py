"""Tells punctuation and accents from letters, by size and by height on the line."""

from typing import NamedTuple

import numpy as np

from jazu.segmentation.arrays import Flags
from jazu.segmentation.ink import Extents
from jazu.segmentation.words.handwriting_size import Hand

# In heights of small letters. Sizes leave out the pen's own width; places count downwards from the line's centre.
WIDEST_PEN = 0.4
WIDEST_MARK = 0.5
TALLEST_MARK = 1.4
LARGEST_DOT = 0.15
HIGHEST_STOP_TOP = -0.1
LOWEST_ACCENT_BOTTOM = -0.15
SHORTEST_APOSTROPHE = 0.2
THICKEST_HYPHEN = 0.25
SHORTEST_HYPHEN = 0.2
HIGHEST_HYPHEN = -0.5
LOWEST_HYPHEN = 0.9
HYPHEN_FLATNESS = 1.5  # width over height


class Marks(NamedTuple):
    """Flags for each stroke. Commas are among the stops, and apostrophes among the accents."""

    stops: Flags
    hyphens: Flags
    accents: Flags
    apostrophes: Flags


def find_marks(strokes: Extents, hand: Hand) -> Marks:
    pen = min(hand.pen, WIDEST_PEN * hand.body)
    sizes = np.array([strokes.width - pen, strokes.height - pen, strokes.top, strokes.bottom])
    width, height, top, bottom = sizes / hand.body
    middle = (top + bottom) / 2
    is_flat = (height <= THICKEST_HYPHEN) & (strokes.width >= HYPHEN_FLATNESS * strokes.height)
    hyphens = is_flat & (width >= SHORTEST_HYPHEN) & (middle >= HIGHEST_HYPHEN) & (middle <= LOWEST_HYPHEN)
    is_small = (strokes.area > 0) & (width <= WIDEST_MARK) & (height <= TALLEST_MARK) & ~hyphens
    is_dot = np.maximum(width, height) <= LARGEST_DOT
    stops = is_small & ((top > HIGHEST_STOP_TOP) | (is_dot & (middle > 0)))
    accents = is_small & ((bottom < LOWEST_ACCENT_BOTTOM) | is_dot) & ~stops
    return Marks(stops, hyphens, accents, accents & (height >= SHORTEST_APOSTROPHE))
