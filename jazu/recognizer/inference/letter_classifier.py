"""Reads a word's tiles with a classifier of letters, which also finds where two touching letters part."""

from collections.abc import Callable

import cv2
import numpy as np
from numpy.typing import NDArray

from jazu.recognizer.decoding.ctc import BLANK, LogProbabilities, log_softmax
from jazu.recognizer.preprocessing.letter_tiles import TILE_PX
from jazu.recognizer.preprocessing.word_image import InkImage

# Stands in a label for a tile that is not one letter. The network gives it CTC's blank, so readings leave it out.
NO_LETTER = "\ufffd"
FAINT_INK_GREY_LEVELS = 100
NARROWEST_LETTER_PX = 5
# Log probabilities: what both halves of a parted tile need together, and what is impossible.
LIKELY_PAIR = -0.7
NEVER = -30.0

Classifier = Callable[[NDArray[np.float32]], NDArray[np.float32]]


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
    left, _, width, _ = cv2.boundingRect((tile > FAINT_INK_GREY_LEVELS).view(np.uint8))
    return tile[:, left : left + width]


def _middle(ink: InkImage) -> InkImage:
    padded = np.pad(ink, ((0, 0), (TILE_PX // 2, TILE_PX // 2)))
    return padded[:, ink.shape[1] // 2 :][:, :TILE_PX]
