"""Cuts a printed page into letters, and joins those into lines and words by their gaps.

The stages for handwriting would take print for a form's small print, and its dots for specks.
"""

import cv2
import numpy as np

from jazu.images import Pixels
from jazu.segmentation.cleaning import darkness_of, full_ink
from jazu.segmentation.crops.cropping import Cropper
from jazu.segmentation.geometry import Box
from jazu.segmentation.ink import Extents, Floats, Ink, Integers, members_of
from jazu.segmentation.layout import Layout, Line, Word

WIDEST_STROKE_PX = 60
INK_SHARE = 0.5  # of full ink
FEWEST_PIXELS = 4
LOWEST_LETTER_PX = 6
SLOPES = np.linspace(-0.09, 0.09, 181)  # 5 degrees either way
# Lengths from here on are in heights of the page's usual letter.
LETTER_HEIGHTS = (0.6, 3.0)
WIDEST_LETTER = 8
LINE_STEP = 0.45  # between the middles of letters, sorted by level
MARK_REACH = 1.3  # of a dot or a comma from its line's middle
SPACE_RANGE = (0.28, 1.3)
SPACE_OVER_USUAL_GAP = 0.18
PLAIN_SPACE = 0.45


def segment_print(pixels: Pixels) -> Layout:
    """For one column of text, in about one size."""
    darkness = darkness_of(cv2.cvtColor(pixels, cv2.COLOR_BGR2GRAY), WIDEST_STROKE_PX)
    ink = Ink.from_mask((darkness > INK_SHARE * (full_ink(darkness) or 510)).view(np.uint8))
    pieces = ink.strokes
    tall = pieces.height[pieces.height >= LOWEST_LETTER_PX]
    size = float(np.median(tall)) if len(tall) else 0.0
    rows = _lines(pieces, size) if size else []
    gaps = [pieces.left[row[1:]] - np.maximum.accumulate(pieces.right[row])[:-1] for row in rows]
    space = _least_space(np.concatenate(gaps) / size) * size if rows else 0

    numbers, lines, count = np.zeros(len(pieces.area), np.int32), [], 0
    for row, own_gaps in zip(rows, gaps, strict=True):
        words = []
        for word in np.split(row, np.flatnonzero(own_gaps >= space) + 1):
            if pieces.height[word].max() >= LETTER_HEIGHTS[0] * size:
                numbers[word] = count = count + 1
                edges = (
                    pieces.left[word].min(),
                    pieces.top[word].min(),
                    pieces.right[word].max(),
                    pieces.bottom[word].max(),
                )
                words.append(Word(Box.between(*edges), count))
        lines.append(Line(tuple(words)))
    owners = np.zeros(darkness.shape, np.int32)
    owners[ink.y, ink.x] = numbers[ink.stroke]
    return Layout(tuple(lines), False, Cropper(pixels, (), owners, np.eye(2, 3)))


def _lines(pieces: Extents, size: float) -> list[Integers]:
    """The pieces of each line, from left to right."""
    fits = (pieces.area >= FEWEST_PIXELS) & (pieces.height <= LETTER_HEIGHTS[1] * size)
    fits &= pieces.width <= WIDEST_LETTER * size
    letters = np.flatnonzero(fits & (pieces.height >= LETTER_HEIGHTS[0] * size))
    if not len(letters):
        return []
    across = (pieces.left + pieces.right) / 2
    slope = max(sorted(SLOPES, key=abs), key=lambda slope: _sharpness(pieces.bottom[letters] - slope * across[letters]))
    levels = (pieces.top + pieces.bottom) / 2 - slope * across
    ordered = np.sort(levels[letters])
    groups = np.split(ordered, np.flatnonzero(np.diff(ordered) > LINE_STEP * size) + 1)
    middles = np.array([np.median(group) for group in groups])
    # Marks stand further above a line than below it.
    line_of = np.searchsorted(0.55 * middles[:-1] + 0.45 * middles[1:], levels)
    chosen = np.flatnonzero(fits & (np.abs(levels - middles[line_of]) <= MARK_REACH * size))
    chosen = chosen[np.argsort(pieces.left[chosen], kind="stable")]
    rows = (chosen[members] for members in members_of(line_of[chosen]))
    return [row for row in rows if np.isin(row, letters).any()]


def _sharpness(levels: Floats) -> int:
    """Highest where the letters' feet stand on a few levels."""
    return int((np.bincount(((levels - levels.min()) // 2).astype(int)) ** 2).sum())


def _least_space(gaps: Floats) -> float:
    """Otsu's threshold between the gaps within words and those between them."""
    low, high = SPACE_RANGE
    if not len(gaps):
        return low
    # The threshold would part even a lone word's gaps in two.
    low = float(np.clip(np.median(gaps) + SPACE_OVER_USUAL_GAP, low, PLAIN_SPACE))
    levels = np.round(np.clip(gaps, 0, 1.5 * high) * 100).astype(np.uint8)
    cut = cv2.threshold(levels[None], 0, 255, cv2.THRESH_OTSU)[0]
    wide = levels[levels > cut]
    return float(np.clip((cut + wide.min()) / 200, low, high)) if len(wide) else high
