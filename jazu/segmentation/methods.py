"""The ways to find a column's lines and words: the genetic one, and two classic ones to compare it with."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from jazu.segmentation.ink import Floats, Grey, Ink, members_of
from jazu.segmentation.lines import STRIP_PX, find_centre_lines
from jazu.segmentation.reading import InkReader
from jazu.segmentation.words.read_gaps import with_gaps_read
from jazu.segmentation.words.spacing import SpacedLine, find_spaced_lines
from jazu.segmentation.working_copy import PITCH

# Scale space:
BLUR_ACROSS_PX = 0.1 * PITCH
BLUR_ALONG_PX = 0.2 * PITCH
FAINTEST_BLOB_SHARE = 0.05  # of the line's strongest response

# Morphology:
SMEAR_PX = (PITCH // 12, PITCH // 4)  # height and width: shapes this near are merged
FEWEST_PIXELS = 0.01 * PITCH**2
TALLEST_PX = 2.5 * PITCH
LINE_STEP_PX = 0.5 * PITCH  # between the centres of two neighbouring words


@dataclass(frozen=True)
class Column:
    ink: Ink

    @cached_property
    def lines_to_read(self) -> list[SpacedLine]:
        """Kept, since the test of which way is up has already cut them, whatever the method."""
        return find_spaced_lines(self.ink, keeps_dashes=False)


Method = Callable[[Column, InkReader | None], list[list[Ink]]]
"""Gives the ink of each word of each line, in reading order. It may consult the reader, if there is one."""


def genetic(column: Column, read: InkReader | None) -> list[list[Ink]]:
    """KOHTD (Toiganbayeva et al.): a search for each cut. Which gaps are spaces follows from widths and readings."""
    lines = column.lines_to_read if read else find_spaced_lines(column.ink)
    if read and read.is_legible:
        lines = [with_gaps_read(line, read) for line in lines]
    return [line.words() for line in lines]


def scale_space(column: Column, read: InkReader | None) -> list[list[Ink]]:
    """Manmatha and Srimal (1999): a blur that is wider than tall merges letters into word blobs.

    The paper cuts lines at the minima of the row profile and picks the scale from the line's height. Here each stroke
    goes to the nearest centre line, and the scale is a share of the pitch.
    """
    ink, strokes = column.ink, column.ink.strokes
    strip_count = int(ink.x.max()) // STRIP_PX + 1
    centres = np.array([line.heights(strip_count) for line in find_centre_lines(ink)])
    strips, middles = (strokes.left + strokes.right) // (2 * STRIP_PX), (strokes.top + strokes.bottom) / 2
    line_of_stroke = np.abs(centres[:, strips] - middles).argmin(axis=0)
    return [_blob_words(ink[members]) for members in members_of(line_of_stroke[ink.stroke])]


def _blob_words(line: Ink) -> list[Ink]:
    frame = line.box.grown(PITCH // 2)
    x, y = line.x - frame.x, line.y - frame.y
    picture = np.zeros((frame.height, frame.width), np.float32)
    picture[y, x] = 1
    return [line[members] for members in members_of(np.searchsorted(_word_borders(_blobs(picture)), x))]


def _blobs(picture: Grey) -> Ink:
    """Where the anisotropic Laplacian of Gaussian is negative."""
    blurred = cv2.GaussianBlur(picture, (0, 0), sigmaX=BLUR_ALONG_PX, sigmaY=BLUR_ACROSS_PX)
    along, across = cv2.Sobel(blurred, -1, 2, 0), cv2.Sobel(blurred, -1, 0, 2)
    response = -(BLUR_ALONG_PX**2 * along + BLUR_ACROSS_PX**2 * across)
    return Ink.from_mask(response > FAINTEST_BLOB_SHARE * response.max())


def _word_borders(blobs: Ink) -> Floats:
    """Blobs that lie over one another are one word, which reaches halfway to the next."""
    spans = blobs.strokes
    order = np.argsort(spans.left)
    lefts, reached = spans.left[order], np.maximum.accumulate(spans.right[order])
    borders: Floats = ((lefts[1:] + reached[:-1]) / 2)[lefts[1:] > reached[:-1]]
    return borders


def morphology(column: Column, read: InkReader | None) -> list[list[Ink]]:
    """Smear letters together, drop the tiniest and largest shapes, and group the rest into lines by their centres."""
    ink = column.ink
    mask: Grey = np.zeros((ink.box.bottom, ink.box.right), np.uint8)
    mask[ink.y, ink.x] = 1
    _, shapes = cv2.connectedComponents(cv2.dilate(mask, np.ones(SMEAR_PX, np.uint8)))
    words = [ink[members] for members in members_of(shapes[ink.y, ink.x].astype(int))]
    return _group_into_lines([word for word in words if len(word) >= FEWEST_PIXELS and word.box.height <= TALLEST_PX])


def _group_into_lines(words: list[Ink]) -> list[list[Ink]]:
    lines: list[list[Ink]] = []
    heights: list[float] = []
    for word in sorted(words, key=lambda word: word.box.x):
        centre = float(word.y.mean())
        steps = np.abs(np.array(heights) - centre)
        if lines and steps.min() <= LINE_STEP_PX:
            nearest = int(steps.argmin())
            lines[nearest].append(word)
            heights[nearest] = (heights[nearest] + centre) / 2
        else:
            lines.append([word])
            heights.append(centre)
    return [lines[number] for number in np.argsort(heights)]


METHODS: dict[str, Method] = {"genetic": genetic, "scale-space": scale_space, "morphology": morphology}
