"""Cuts a line wherever a word might end: the search for lines, turned by a quarter."""

from typing import NamedTuple

import numpy as np

from jazu.kernels import kernel
from jazu.segmentation.genetic_search import Cutter, Search, keep_strokes_whole
from jazu.segmentation.ink import Flags, Floats, Integers, extents_of
from jazu.segmentation.lines import CutLine
from jazu.segmentation.words.handwriting import HandwritingMetrics, find_marks
from jazu.segmentation.working_copy import PITCH

STRIP_PX = PITCH // 5
STRIP_COUNT = 10
HEIGHT_PX = STRIP_COUNT * STRIP_PX
SWERVE_PX = PITCH // 3  # how far a cut may leave its gap to get round an ascender or a tail
BAND_BODIES = 0.55  # gaps are sought this far above and below the centre
LIGATURE_PENS = 1.2  # a column with no more ink holds only a link between letters
SHORTEST_LIGATURE_BODIES = 1.4
NARROWEST_GAP_PX = 2
THIN_INK_BODIES = 0.6  # as a length of stroke, on each side of a gap


class Gaps(NamedTuple):
    """What lies between each two neighbouring pieces of a line. Lengths are in pixels."""

    middle: Floats
    """Where it crosses the line's centre."""
    thinness: Floats
    """The width round the gap that holds next to no ink, which sees past lead-in and trailing strokes."""
    clearance: Floats
    """The shortest distance from the ink on the left to the ink on the right."""
    has_stop: Flags
    has_hyphen: Flags
    has_apostrophe: Flags


class Pieces(NamedTuple):
    piece: Integers
    """For each pixel of the line, from 0 at the left."""
    ink: Integers
    """The pixels of each piece, without its marks."""
    gaps: Gaps


def cut_pieces(line: CutLine, hand: HandwritingMetrics, search: Search) -> Pieces:
    depth = line.below_centre
    along = line.along(hand.slant)
    shift = SWERVE_PX - along.min()
    along += shift
    row = np.clip(depth + HEIGHT_PX // 2, 0, HEIGHT_PX - 1)
    stroke = line.ink.stroke - line.ink.stroke.min()
    strokes = extents_of(along, depth, stroke)
    marks = find_marks(strokes, hand)
    is_letter = ~(marks.stops | marks.hyphens | marks.accents)[stroke]
    in_band = (np.abs(depth) <= BAND_BODIES * hand.body) & is_letter
    length = int(along.max()) + SWERVE_PX + 1
    profile = np.bincount(along[in_band], minlength=length)
    starts, ends = _find_gaps(profile, LIGATURE_PENS * hand.pen, SHORTEST_LIGATURE_BODIES * hand.body)

    zones = _cut_gaps(Cutter(row, along, (length, HEIGHT_PX), STRIP_PX, search), starts, ends)
    piece = keep_strokes_whole(stroke, zones[row // STRIP_PX, along], in_band)
    # A full stop or a comma belongs to the word before it, however near the next one is.
    is_stop = marks.stops[stroke]
    piece[is_stop] = np.searchsorted(ends, strokes.left)[stroke[is_stop]]

    def holds(kind: Flags) -> Flags:
        places = (strokes.left + strokes.right)[kind] / 2
        return np.count_nonzero((places >= starts[:, None]) & (places < ends[:, None]), axis=1) > 0

    gaps = Gaps(
        (starts + ends) / 2 - shift,
        _thinness(profile, (starts + ends) // 2, THIN_INK_BODIES * hand.body * hand.pen),
        _clearances(along[~is_stop], row[~is_stop], piece[~is_stop], len(starts)),
        holds(marks.stops),
        holds(marks.hyphens),
        holds(marks.apostrophes),
    )
    return Pieces(piece, np.bincount(piece[is_letter], minlength=len(starts) + 1), gaps)


def _thinness(profile: Integers, middles: Integers, ink: float) -> Floats:
    so_far = np.cumsum(profile)
    widths = np.searchsorted(so_far, so_far[middles] + ink) - np.searchsorted(so_far, so_far[middles] - ink)
    return widths.astype(float)


def _cut_gaps(cutter: Cutter, starts: Integers, ends: Integers) -> Integers:
    """One search through each gap. Returns the piece at each strip and column."""
    strips = np.arange(STRIP_COUNT)
    swerve = np.where(np.abs((strips + 0.5) * STRIP_PX - HEIGHT_PX / 2) > STRIP_PX, SWERVE_PX, 0)
    lows, highs = starts[:, None] - swerve, ends[:, None] - 1 + swerve
    cuts = [cutter.cut(0, *bounds) for bounds in zip(lows, highs, (lows + highs) / 2, strict=True)]
    is_cut = np.zeros((STRIP_COUNT, len(cutter.costs)), np.int64)
    np.add.at(is_cut, (strips, np.array(cuts, np.int64).reshape(-1, STRIP_COUNT)), 1)
    return np.cumsum(is_cut, axis=1)


@kernel
def _find_gaps(profile: Integers, ligature: float, shortest_ligature: float) -> tuple[Integers, Integers]:
    """In each valley between letters, take the widest blank run or, failing that, a long ligature."""
    starts, ends = np.zeros(len(profile), np.int64), np.zeros(len(profile), np.int64)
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
            valley = column - last_letter - 1
            if widest >= NARROWEST_GAP_PX or (widest and valley >= shortest_ligature / 2):
                starts[count], ends[count] = end - widest, end
                count += 1
            elif valley >= shortest_ligature:
                starts[count], ends[count] = last_letter + 1, column
                count += 1
        last_letter = column
    return starts[:count], ends[:count]


@kernel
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
