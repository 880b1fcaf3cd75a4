"""Measures a column's handwriting, by which its gaps are judged, and tells its marks and dashes from its letters."""

from typing import NamedTuple

import numpy as np

from jazu.kernels import kernel
from jazu.segmentation.ink import Extents, Flags, Floats, Integers, extents_of
from jazu.segmentation.lines import CutLine
from jazu.segmentation.working_copy import PITCH

SLANTS = np.linspace(-0.5, 1.3, 19)  # run over rise; positive leans right
SAMPLE_LINES = 6
FULL_ROW_SHARE = 0.8
LEAST_BODY_PX = PITCH / 5

# Marks, in heights of small letters. Sizes leave out the pen's own width; places count down from the line's centre.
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

# Dashes, likewise. A hyphen takes less room between its letters, and so does a broken-off link.
DASH_ROOM = 2.4
SHORTEST_DASH = 1.3
SHORTEST_LIST_DASH = 0.6
LETTER_BAND = 0.55


class HandwritingMetrics(NamedTuple):
    slant: float
    body: float
    """The height of small letters, in pixels."""
    pen: float
    """The width of a stroke, in pixels."""


def measure_handwriting(lines: list[CutLine]) -> HandwritingMetrics:
    sample = sorted(lines, key=lambda line: -len(line.ink))[:SAMPLE_LINES]
    return HandwritingMetrics(_slant(sample), _body(lines), _pen(sample))


def _body(lines: list[CutLine]) -> float:
    """Count the rows round the centre that are nearly as full as the fullest; emptier rows count for little."""
    depths = np.concatenate([line.below_centre for line in lines])
    rows = np.bincount(np.clip(depths, -PITCH, PITCH) + PITCH)
    return max(LEAST_BODY_PX, float((np.minimum(1, rows / (FULL_ROW_SHARE * rows.max())) ** 2).sum()))


def _slant(lines: list[CutLine]) -> float:
    """The shear that gathers ink into the tallest columns."""
    sharpness = sum(_column_sharpness(line.ink.x, line.below_centre, SLANTS) for line in lines)
    return float(SLANTS[np.argmax(sharpness)])


@kernel
def _column_sharpness(x: Integers, depth: Integers, slants: Floats) -> Floats:
    reach = np.abs(depth).max()
    depths = np.arange(-reach, reach + 1)
    sharpness = np.zeros(len(slants))
    for number, slant in enumerate(slants):
        shifts = np.rint(slant * depths).astype(np.int64)
        shifts -= shifts.min()
        columns = np.zeros(x.max() + shifts.max() + 1, np.int64)
        for pixel in range(len(x)):
            columns[x[pixel] + shifts[depth[pixel] + reach]] += 1
        sharpness[number] = (columns * columns).sum()
    return sharpness


def _pen(lines: list[CutLine]) -> float:
    """The mean length of the level runs of ink, without the longest quarter, which lie along strokes."""
    runs = [np.diff(np.flatnonzero(np.diff(line.ink.x, prepend=-2, append=-2) != 1)) for line in lines]
    lengths = np.sort(np.concatenate(runs))
    return float(lengths[: max(1, len(lengths) * 3 // 4)].mean())


class Marks(NamedTuple):
    """Flags for each stroke. Commas are among the stops, and apostrophes among the accents."""

    stops: Flags
    hyphens: Flags
    accents: Flags
    apostrophes: Flags


def find_marks(strokes: Extents, hand: HandwritingMetrics) -> Marks:
    """Tell punctuation and accents from letters, by size and by height on the line."""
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


def without_dashes(line: CutLine, hand: HandwritingMetrics) -> CutLine:
    """So that a dash neither ties two words together nor clings to the first word of a list's item.

    One after the line's last word stays, as it may be a hyphen.
    """
    along, stroke = line.along(hand.slant), line.ink.stroke - line.ink.stroke.min()
    strokes = extents_of(along, line.below_centre, stroke)
    marks = find_marks(strokes, hand)
    is_letter = ~(marks.stops | marks.hyphens | marks.accents)[stroke]
    letters = np.unique(along[is_letter & (np.abs(line.below_centre) <= LETTER_BAND * hand.body)])
    is_dash = marks.hyphens & (strokes.width >= SHORTEST_LIST_DASH * hand.body)
    for flat in np.flatnonzero(is_dash):
        after = np.searchsorted(letters, (strokes.left[flat] + strokes.right[flat]) / 2)
        if after == len(letters):
            is_dash[flat] = False
        elif after:
            has_room = letters[after] - letters[after - 1] >= DASH_ROOM * hand.body
            is_dash[flat] = has_room and strokes.width[flat] >= SHORTEST_DASH * hand.body
    kept = ~is_dash[stroke]
    return CutLine(line.ink[kept], line.below_centre[kept]) if is_dash.any() else line
