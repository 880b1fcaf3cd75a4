"""Scale space (Manmatha and Srimal 1999): a blur that is wider than tall merges letters into word blobs.

The paper cuts lines at the minima of the row profile and picks the scale from the line's height. Here each stroke
goes to the nearest centre line, and the scale is a share of the pitch.
"""

import cv2
import numpy as np

from jazu.segmentation.arrays import Floats, Grey
from jazu.segmentation.cleaning.sheet import PITCH
from jazu.segmentation.ink import Ink, members_of
from jazu.segmentation.lines.centre_lines import STRIP_PX, find_centre_lines

BLUR_ACROSS_PX = 0.1 * PITCH
BLUR_ALONG_PX = 0.2 * PITCH
FAINTEST_BLOB_SHARE = 0.05  # of the line's strongest response


def find_words(column: Ink) -> list[list[Ink]]:
    strip_count = int(column.x.max()) // STRIP_PX + 1
    centres = np.array([line.heights(strip_count) for line in find_centre_lines(column)])
    strokes = column.strokes
    strips, middles = (strokes.left + strokes.right) // (2 * STRIP_PX), (strokes.top + strokes.bottom) / 2
    line_of_stroke = np.abs(centres[:, strips] - middles).argmin(axis=0)
    return [_words_of(column[members]) for members in members_of(line_of_stroke[column.stroke])]


def _words_of(line: Ink) -> list[Ink]:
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
