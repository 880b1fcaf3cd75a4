"""Cuts a column into lines: it follows the middle of each, and searches for a cut under it.

The centre lines are the row peaks of KOHTD (Toiganbayeva et al.), found strip by strip so that lines may bend.
"""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from jazu.kernels import kernel
from jazu.segmentation.genetic_search import Cutter, Search, keep_strokes_whole
from jazu.segmentation.ink import NO_OWNER, Flags, Floats, Grey, Ink, Integers, members_of
from jazu.segmentation.working_copy import PITCH

# Centre lines:
STRIP_PX = PITCH // 4
ROW_PX = 2
BLUR_ALONG_PITCHES = 0.8
BLUR_ACROSS_PITCHES = 0.16
FAINTEST_RIDGE_SHARE = 0.18  # of the density along the middle of a usual line
CLOSEST_PEAKS_PITCHES = 0.4
CLOSEST_LINES_PITCHES = 0.5
GREATEST_STEP_PITCHES = 0.42  # between two ridges of one line
WIDEST_GAP_PITCHES = 7
FLOW_BLUR_PITCHES = 2.0
LEVEL_WEIGHT_SHARE = 0.02  # far from any ridge, the writing is taken to run level
# Beside a step of one pitch, what else counts against joining two ridges:
GAP_COST = 0.1  # for each pitch
FAINTNESS_COST = 0.5  # over the root of the lighter one's mass

# Cuts:
OVERHANG_STRIPS = PITCH // STRIP_PX  # a line's zone reaches past its ridge
REACH_PX = round(0.95 * PITCH)  # of a line's ink from its centre
BODY_PX = round(0.12 * PITCH)  # on either side of the centre; no cut goes there
CUT_DEPTH_SHARE = 0.45  # of the way down to the next line, where a cut rests if no ink is near


@dataclass(frozen=True)
class CentreLine:
    first_strip: int
    y: Floats
    """The height of the line in each strip from the first."""
    mass: float

    @property
    def end_strip(self) -> int:
        return self.first_strip + len(self.y)

    def heights(self, strip_count: int) -> Floats:
        """The height in every strip of the working copy, level beyond the line's ends."""
        return np.interp(np.arange(strip_count), np.arange(self.first_strip, self.end_strip), self.y)


def find_centre_lines(ink: Ink) -> list[CentreLine]:
    """The lines from top to bottom."""
    density = _density(ink)
    ridges = _ridges(density)
    if not ridges:
        return []
    drift = _drift(ridges, density.shape)
    lines = _without_side_ridges(_joined(ridges, drift))
    return sorted(lines, key=lambda line: float(np.median(_levels(line, drift))))


def _density(ink: Ink) -> Grey:
    rows, strips = (int(ink.y.max()) + PITCH) // ROW_PX, int(ink.x.max()) // STRIP_PX + 1
    counts = np.bincount(ink.y // ROW_PX * strips + ink.x // STRIP_PX, minlength=rows * strips)
    return cv2.GaussianBlur(
        counts.reshape(rows, strips).astype(np.float32),
        (0, 0),
        sigmaX=BLUR_ALONG_PITCHES * PITCH / STRIP_PX,
        sigmaY=BLUR_ACROSS_PITCHES * PITCH / ROW_PX,
        borderType=cv2.BORDER_CONSTANT,
    )


def _ridges(density: Grey) -> list[CentreLine]:
    reach = round(CLOSEST_PEAKS_PITCHES * PITCH / ROW_PX)
    is_peak = (density >= cv2.dilate(density, np.ones((2 * reach + 1, 1), np.uint8))) & (density > 0)
    heights = np.sort(density[is_peak])
    usual = heights[np.searchsorted(np.cumsum(heights), heights.sum() / 2)]
    is_peak &= density > FAINTEST_RIDGE_SHARE * usual
    _, labels = cv2.connectedComponents(cv2.dilate(is_peak.view(np.uint8), np.ones((2, 1), np.uint8)))
    rows, strips = np.nonzero(is_peak)
    ridges = []
    for members in members_of(labels[rows, strips].astype(int)):
        first = int(strips[members].min())
        along = strips[members] - first
        y = (np.bincount(along, rows[members]) / np.bincount(along) + 0.5) * ROW_PX
        ridges.append(CentreLine(first, y, float(density[rows[members], strips[members]].sum() / usual)))
    return ridges


def _drift(ridges: list[CentreLine], shape: tuple[int, ...]) -> Grey:
    """How far the writing has sunk since the left edge, for each pitch of height and each strip."""
    slopes, weights = np.zeros((2, shape[0] * ROW_PX // PITCH + 1, shape[1]), np.float32)
    for ridge in ridges:
        cells = (ridge.y[1:] // PITCH).astype(int), np.arange(ridge.first_strip + 1, ridge.end_strip)
        slopes[cells] += np.diff(ridge.y) * ridge.mass
        weights[cells] += ridge.mass
    blur = FLOW_BLUR_PITCHES * PITCH / STRIP_PX, FLOW_BLUR_PITCHES
    slope, weight = (cv2.GaussianBlur(field, (0, 0), sigmaX=blur[0], sigmaY=blur[1]) for field in (slopes, weights))
    return np.cumsum(slope / (weight + LEVEL_WEIGHT_SHARE * weight.max() + 1e-6), axis=1)


def _levels(line: CentreLine, drift: Grey) -> Floats:
    levels: Floats = line.y - drift[int(line.y.mean()) // PITCH, line.first_strip : line.end_strip]
    return levels


def _joined(ridges: list[CentreLine], drift: Grey) -> list[CentreLine]:
    """Chain ridges across gaps, the best fits first."""
    firsts, lasts = np.array([(ridge.first_strip, ridge.end_strip - 1) for ridge in ridges]).T
    end = PITCH // STRIP_PX  # ridges curl at their ends, towards a capital or a tail
    heads, tails = np.array([(ridge.y[: 2 * end].mean(), ridge.y[-2 * end :].mean()) for ridge in ridges]).T
    masses = np.array([ridge.mass for ridge in ridges])
    fits = []
    for left, (last, tail) in enumerate(zip(lasts, tails, strict=True)):
        gaps = (firsts - last) * STRIP_PX / PITCH
        sunk = drift[int(tail) // PITCH]
        steps = np.abs(heads - tail - (sunk[firsts] - sunk[last])) / PITCH
        costs = steps + GAP_COST * gaps + FAINTNESS_COST / np.sqrt(np.minimum(masses, masses[left]))
        is_near = (gaps > 0) & (gaps < WIDEST_GAP_PITCHES) & (steps < GREATEST_STEP_PITCHES)
        fits += [(costs[right], left, int(right)) for right in np.flatnonzero(is_near)]
    following: dict[int, int] = {}
    continuations: set[int] = set()
    for _, left, right in sorted(fits):
        if left not in following and right not in continuations:
            following[left] = right
            continuations.add(right)
    lines = []
    for start in sorted(set(range(len(ridges))) - continuations):
        chain = [start]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
        lines.append(_through([ridges[number] for number in chain]))
    return lines


def _through(ridges: list[CentreLine]) -> CentreLine:
    strips = np.concatenate([np.arange(ridge.first_strip, ridge.end_strip) for ridge in ridges])
    y = np.interp(np.arange(strips[0], strips[-1] + 1), strips, np.concatenate([ridge.y for ridge in ridges]))
    return CentreLine(ridges[0].first_strip, y, sum(ridge.mass for ridge in ridges))


def _without_side_ridges(lines: list[CentreLine]) -> list[CentreLine]:
    """Drop the ridges that ascenders and tails raise beside a heavier line."""
    strip_count = max(line.end_strip for line in lines)
    taken = np.full((len(lines), strip_count), np.inf)
    kept: list[CentreLine] = []
    for line in sorted(lines, key=lambda line: -line.mass):
        span = slice(line.first_strip, line.end_strip)
        distances = np.abs(taken[: len(kept), span] - line.y).min(axis=0, initial=np.inf)
        if np.mean(distances < CLOSEST_LINES_PITCHES * PITCH) < 0.5:
            taken[len(kept), span] = line.y
            kept.append(line)
    return kept


class CutLine(NamedTuple):
    ink: Ink
    below_centre: Integers
    """How far each pixel lies under the line's centre."""

    def along(self, slant: float) -> Integers:
        """Each pixel's column, with the slant undone."""
        columns: Integers = self.ink.x + np.round(slant * self.below_centre).astype(np.int64)
        return columns


def cut_lines(ink: Ink, search: Search) -> list[CutLine]:
    lines = find_centre_lines(ink)
    if not lines:
        return []
    strip_count = int(ink.x.max()) // STRIP_PX + 1
    centres = np.array([line.heights(strip_count) for line in lines])
    cutter = Cutter(ink.x, ink.y, (int(ink.y.max()) + 3 * PITCH, strip_count * STRIP_PX), STRIP_PX, search)
    zones = _zones(lines, centres, cutter)
    strips = ink.x // STRIP_PX
    owner: Integers = zones[ink.y, strips].astype(np.int64)
    in_body = (owner != NO_OWNER) & (np.abs(ink.y - centres[owner, strips]) <= BODY_PX)
    owner = keep_strokes_whole(ink.stroke, owner, in_body)
    cut = []
    for members in members_of(owner):
        line = ink[members]
        centre = np.interp(line.x, (np.arange(strip_count) + 0.5) * STRIP_PX, centres[owner[members[0]]])
        cut.append(CutLine(line, np.round(line.y - centre).astype(np.int64)))
    return cut


def _zones(lines: list[CentreLine], centres: Floats, cutter: Cutter) -> Integers:
    """The line that owns each row of each strip."""
    present = np.zeros(centres.shape, bool)
    for number, line in enumerate(lines):
        present[number, max(0, line.first_strip - OVERHANG_STRIPS) : line.end_strip + OVERHANG_STRIPS] = True
    last_row = len(cutter.costs) - 1
    floors = np.zeros(centres.shape, np.int64)
    for number in range(len(lines)):
        strips = np.flatnonzero(present[number])
        centre = centres[number, strips]
        others = centres[:, strips]
        beneath = np.where(present[:, strips] & (others > centre), others, np.inf).min(axis=0)
        depth = np.minimum(beneath - centre, 2 * REACH_PX)
        body = np.minimum(BODY_PX, depth / 2)
        low, high = (np.minimum(rows, last_row).astype(np.int64) for rows in (centre + body, centre + depth - body))
        middle = centre + CUT_DEPTH_SHARE * depth
        floors[number, strips] = cutter.cut(int(strips[0]), low, np.maximum(low, high), middle)
    zones: Integers = _fill_zones(centres, floors, present, last_row + 1)
    return zones


@kernel
def _fill_zones(centres: Floats, floors: Integers, present: Flags, height: int) -> Integers:
    """A row goes to the line with the first cut under it, if that line can reach so high."""
    zones = np.full((height, centres.shape[1]), NO_OWNER, np.int32)
    for line in range(len(centres)):
        for strip in range(centres.shape[1]):
            if present[line, strip]:
                for y in range(max(0, int(centres[line, strip]) - REACH_PX), floors[line, strip] + 1):
                    rival = zones[y, strip]
                    if rival == NO_OWNER or floors[line, strip] < floors[rival, strip]:
                        zones[y, strip] = line
    return zones
