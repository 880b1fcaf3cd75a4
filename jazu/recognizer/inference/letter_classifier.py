"""Reads a printed word one letter at a time.

The word is cut into letters, each on a square tile. A classifier names them, and also finds where two touching letters
part.
"""

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from jazu.images import Pixels
from jazu.recognizer.decoding.ctc import BLANK, LogProbabilities, log_softmax
from jazu.recognizer.preprocessing import MIN_CONTRAST_GREY_LEVELS, InkImage, Preprocessing

TILE_PX = 50
BASELINE_ROW = 37
WORKING_HEIGHT_PX = 96
MOST_LETTERS = 200
# A share of the ink's contrast. Cutting above a half parts letters that only blur joins.
FIRM_INK = 0.55
# Pieces that share this much of the narrower one's columns are one letter, as a stem and its dot are.
OVERLAP_SHARE = 0.5
SPECK_SHARE = 0.002  # of the square of the working height
# A piece lower than this share of the tallest is a mark, and does not count towards where the line is.
MARK_HEIGHT = 0.4

Mask = NDArray[np.bool_]

# Stands in a label for a tile that is not one letter. The network gives it CTC's blank, so readings leave it out.
NO_LETTER = "\ufffd"
LETTER_EDGE_GREY_LEVELS = 100
NARROWEST_LETTER_PX = 5
# Log probabilities: what both halves of a parted tile need together, and what is impossible.
LIKELY_PAIR = -0.7
NEVER = -30.0

Classifier = Callable[[NDArray[np.float32]], NDArray[np.float32]]


@dataclass(frozen=True)
class LetterTiles(Preprocessing):
    height: int = TILE_PX
    x_height: float = 19.0

    def apply(self, pixels: Pixels) -> InkImage:
        """Return the tiles side by side. All have the word's scale and baseline, which tell ı from l and o from O."""
        ink = _ink(pixels)
        letters = _letters(ink)[:MOST_LETTERS]
        if not letters:
            return np.zeros((TILE_PX, TILE_PX), np.uint8)
        boxes = np.array([cv2.boundingRect(letter.view(np.uint8)) for letter in letters])
        baseline, x_height = _band(boxes[:, 1], boxes[:, 3])
        scale = self.x_height / x_height
        ink = np.asarray(cv2.GaussianBlur(ink, (0, 0), max(0.3 / scale, 0.3)), np.uint8)
        tiles = []
        for letter, (x, _, width, _) in zip(letters, boxes, strict=True):
            own = cv2.dilate(letter.view(np.uint8), np.ones((5, 3), np.uint8))
            corner = (TILE_PX / 2 - scale * (x + width / 2), BASELINE_ROW - scale * baseline)
            tiles.append(cv2.warpAffine(ink * own, np.column_stack([scale * np.eye(2), corner]), (TILE_PX, TILE_PX)))
        return np.hstack(tiles).astype(np.uint8)


def _band(tops: NDArray[np.int64], heights: NDArray[np.int64]) -> tuple[float, float]:
    """The baseline and the height of small letters. Tails and tall letters only ever reach out of that band."""
    is_large = heights >= MARK_HEIGHT * heights.max()
    # A large comma starts in the lower half of the letters.
    is_letter = is_large & (tops <= np.median((tops + heights / 2)[is_large]))
    baseline = np.quantile((tops + heights)[is_letter], 0.25, method="lower")
    x_height = baseline - np.quantile(tops[is_letter], 0.85, method="higher")
    return float(baseline), float(max(x_height, MARK_HEIGHT * heights.max()))


def _ink(pixels: Pixels) -> InkImage:
    height, width = pixels.shape[:2]
    scale = min(WORKING_HEIGHT_PX / height, MOST_LETTERS * TILE_PX / width)
    size = (max(1, round(width * scale)), max(1, round(height * scale)))
    grey = cv2.cvtColor(pixels, cv2.COLOR_BGR2GRAY)
    grey = cv2.resize(grey, size, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC)
    paper, pen = np.quantile(grey, (0.8, 0.02))
    gain = 255 / max(paper - pen, 2 * MIN_CONTRAST_GREY_LEVELS)
    return np.asarray(cv2.addWeighted(grey, -gain, grey, 0, paper * gain), np.uint8)


def _letters(ink: InkImage) -> list[Mask]:
    """The pixels of each letter, from left to right."""
    count, pieces, stats, _ = cv2.connectedComponentsWithStats((ink > FIRM_INK * 255).view(np.uint8))
    groups: list[tuple[int, int, list[int]]] = []
    for number in sorted(range(1, count), key=lambda number: -stats[number, cv2.CC_STAT_AREA])[: 4 * MOST_LETTERS]:
        left, _, width, _, area = stats[number].tolist()
        shared = [min(left + width, right) - max(left, start) for start, right, _ in groups]
        if groups and max(shared) >= OVERLAP_SHARE * width:
            groups[int(np.argmax(shared))][2].append(number)
        elif area >= SPECK_SHARE * len(ink) ** 2:
            groups.append((left, left + width, [number]))
    return [np.isin(pieces, numbers) for _, _, numbers in sorted(groups, key=lambda group: group[0] + group[1])]


def tiles_of(image: InkImage) -> list[InkImage]:
    return np.hsplit(image, image.shape[1] // TILE_PX)


def stack_tiles(tiles: list[InkImage]) -> NDArray[np.float32]:
    return np.array([_middle(tile) for tile in tiles], np.float32)[..., None] / np.float32(255)


def touching(first: InkImage, second: InkImage) -> InkImage:
    """One tile of both letters, from which the classifier learns that such a tile is no letter."""
    return _middle(np.hstack([_trimmed(first), _trimmed(second)]))


def read_tiles(image: InkImage, classify: Classifier) -> LogProbabilities:
    """With a sure blank between them, the letters' outputs read as CTC's do, and a doubled letter stays double."""
    tiles = tiles_of(image)
    letters: list[LogProbabilities] = []
    for tile, output in zip(tiles, log_softmax(classify(stack_tiles(tiles))), strict=True):
        letters += (_parted(tile, classify) if output.argmax() == BLANK else []) or [output]
    frames = np.full((2 * len(letters) - 1, len(letters[0])), NEVER)
    frames[:, BLANK] = 0
    frames[::2] = letters
    return frames


def _parted(tile: InkImage, classify: Classifier) -> list[LogProbabilities]:
    """The outputs for both sides of the best cut, or none if no cut gives two letters."""
    ink = _trimmed(tile)
    if not (cuts := range(NARROWEST_LETTER_PX, ink.shape[1] - NARROWEST_LETTER_PX + 1)):
        return []
    halves = [half for cut in cuts for half in np.hsplit(ink, [cut])]
    pairs = log_softmax(classify(stack_tiles(halves))).reshape(len(cuts), 2, -1)
    scores = pairs[..., BLANK + 1 :].max(axis=2).sum(axis=1)
    # Of cuts that read about as well, the one through the least ink is the true one.
    best = int(np.argmax(scores - ink[:, cuts].sum(axis=0) / (255 * TILE_PX)))
    return list(pairs[best]) if scores[best] >= LIKELY_PAIR else []


def _trimmed(tile: InkImage) -> InkImage:
    left, _, width, _ = cv2.boundingRect((tile > LETTER_EDGE_GREY_LEVELS).view(np.uint8))
    return tile[:, left : left + width]


def _middle(ink: InkImage) -> InkImage:
    padded = np.pad(ink, ((0, 0), (TILE_PX // 2, TILE_PX // 2)))
    return padded[:, ink.shape[1] // 2 :][:, :TILE_PX]
