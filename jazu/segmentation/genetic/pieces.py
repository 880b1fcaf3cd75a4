"""Cuts a line wherever a word might end: the search for lines, turned by a quarter."""

from typing import NamedTuple

import numpy as np
from numba import njit

from jazu.segmentation.arrays import Flags, Floats, Integers
from jazu.segmentation.genetic.cutting import Cutter, Search
from jazu.segmentation.genetic.hand import Hand
from jazu.segmentation.genetic.lines import CutLine
from jazu.segmentation.genetic.strokes import keep_strokes_whole
from jazu.segmentation.ink import extents_of
from jazu.segmentation.sheet import PITCH

STRIP_PX = PITCH // 6
STRIP_COUNT = 12
HEIGHT_PX = STRIP_COUNT * STRIP_PX
SWERVE_PX = PITCH // 3  # how far a cut may leave its gap to get round an ascender or a tail
BAND_BODIES = 0.6  # gaps are sought this far above and below the centre
MARK_BODIES = 0.9  # dots, commas and accents are no larger
MARK_PENS = 0.8  # and hold no more ink than a stroke of this many bodies
LIGATURE_PENS = 1.2  # a column with no more ink holds only a link between letters
SHORTEST_LIGATURE_BODIES = 1.0
NARROWEST_GAP_PX = 2


class Gaps(NamedTuple):
    """What lies between each two neighbouring pieces of a line, in pixels."""

    blank: Floats
    """The widest run of empty columns, at the height of small letters."""
    sparse: Floats
    """The columns that are empty or hold only a ligature."""
    clearance: Floats
    """The shortest distance from the ink on the left to the ink on the right."""
    punctuated: Flags
    place: Floats


class Pieces(NamedTuple):
    piece: Integers
    """For each pixel of the line, from 0 at the left."""
    gaps: Gaps


def cut_pieces(line: CutLine, hand: Hand, search: Search) -> Pieces:
    depth = line.below_centre
    along = line.ink.x + np.round(hand.slant * depth).astype(np.int64)
    along += SWERVE_PX - along.min()
    row = np.clip(depth + HEIGHT_PX // 2, 0, HEIGHT_PX - 1)
    stroke = line.ink.stroke - line.ink.stroke.min()
    is_mark, is_stop = _marks(along, depth, stroke, hand)
    in_band = (np.abs(depth) <= BAND_BODIES * hand.body) & ~is_mark
    length = int(along.max()) + SWERVE_PX + 1
    profile = np.bincount(along[in_band], minlength=length)
    starts, ends, sparse = _find_gaps(profile, LIGATURE_PENS * hand.pen, SHORTEST_LIGATURE_BODIES * hand.body)

    cutter = Cutter(row, along, (length, HEIGHT_PX), STRIP_PX, search)
    strip_depths = np.abs((np.arange(STRIP_COUNT) + 0.5) * STRIP_PX - HEIGHT_PX / 2)
    swerve = np.where(strip_depths > STRIP_PX, SWERVE_PX, 0)
    is_cut = np.zeros((STRIP_COUNT, length), np.int64)
    for start, end in zip(starts, ends, strict=True):
        cut = cutter.cut(0, start - swerve, end - 1 + swerve, np.full(STRIP_COUNT, (start + end - 1) / 2))
        is_cut[np.arange(STRIP_COUNT), cut] += 1
    piece = keep_strokes_whole(stroke, np.cumsum(is_cut, axis=1)[row // STRIP_PX, along], in_band)
    # A full stop or a comma belongs to the word before it, however near the next one is.
    stops = extents_of(along[is_stop], row[is_stop], stroke[is_stop])
    piece[is_stop] = np.searchsorted(ends, stops.left)[stroke[is_stop]]

    clearance = _clearances(along[~is_stop], row[~is_stop], piece[~is_stop], len(starts))
    stop_places = ((stops.left + stops.right) / 2)[stops.area > 0]
    punctuated = ((stop_places >= starts[:, None] - hand.pen) & (stop_places < ends[:, None])).any(axis=1)
    blank = np.where(profile[starts] == 0, ends - starts, 0).astype(float)
    return Pieces(piece, Gaps(blank, sparse, clearance, punctuated, (starts + ends) / 2))


def _marks(along: Integers, depth: Integers, stroke: Integers, hand: Hand) -> tuple[Flags, Flags]:
    """Which pixels belong to small marks, and which to those at the foot of the line."""
    strokes = extents_of(along, depth, stroke)
    is_small = (np.maximum(strokes.width, strokes.height) <= MARK_BODIES * hand.body) & (
        strokes.area <= MARK_PENS * hand.body * hand.pen
    )
    is_narrow = (strokes.width <= MARK_BODIES * hand.body) & (strokes.height <= 1.6 * hand.body)
    is_stop = (is_small | is_narrow) & (strokes.top > 0)
    is_accent = (is_small | is_narrow) & (strokes.bottom < -0.2 * hand.body)
    return (is_stop | is_accent)[stroke], is_stop[stroke]


@njit(cache=True)
def _find_gaps(profile: Integers, ligature: float, shortest_ligature: float) -> tuple[Integers, Integers, Floats]:
    """In each valley between letters, take the widest blank run or, failing that, a long ligature."""
    starts, ends = np.zeros(len(profile), np.int64), np.zeros(len(profile), np.int64)
    sparse = np.zeros(len(profile))
    count, last_letter = 0, -1
    for column in range(len(profile)):
        if profile[column] <= ligature:
            continue
        if last_letter >= 0:
            run = widest = end = 0
            for inner in range(last_letter + 1, column):
                run = run + 1 if profile[inner] == 0 else 0
                if run > widest:
                    widest, end = run, inner + 1
            sparse[count] = column - last_letter - 1
            if widest >= NARROWEST_GAP_PX or (widest and sparse[count] >= shortest_ligature / 2):
                starts[count], ends[count] = end - widest, end
                count += 1
            elif sparse[count] >= shortest_ligature:
                starts[count], ends[count] = last_letter + 1, column
                count += 1
        last_letter = column
    return starts[:count], ends[:count], sparse[:count]


@njit(cache=True)
def _clearances(along: Integers, row: Integers, piece: Integers, gap_count: int) -> Floats:
    far = 10**6
    rights = np.full((gap_count + 1, HEIGHT_PX), -far, np.int64)
    lefts = np.full((gap_count + 1, HEIGHT_PX), far, np.int64)
    for pixel in range(len(along)):
        rights[piece[pixel], row[pixel]] = max(rights[piece[pixel], row[pixel]], along[pixel])
        lefts[piece[pixel], row[pixel]] = min(lefts[piece[pixel], row[pixel]], along[pixel])
    for gap in range(gap_count):
        for y in range(HEIGHT_PX):
            rights[gap + 1, y] = max(rights[gap + 1, y], rights[gap, y])
            lefts[gap_count - gap - 1, y] = min(lefts[gap_count - gap - 1, y], lefts[gap_count - gap, y])
    clearances = np.zeros(gap_count)
    for gap in range(gap_count):
        least = far
        for y in range(HEIGHT_PX):
            if rights[gap, y] > -far:
                for other in range(HEIGHT_PX):
                    least = min(least, max(0, lefts[gap + 1, other] - rights[gap, y]) ** 2 + (y - other) ** 2)
        clearances[gap] = np.sqrt(least)
    return clearances
