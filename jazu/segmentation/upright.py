"""Which way up is the page? The way in which a sample of its words reads best."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from jazu.images import Pixels
from jazu.segmentation.draft import Draft
from jazu.segmentation.reading import CropReader, InkReader

FIRST_SAMPLE_WORDS, SAMPLE_WORDS = 20, 60
FEWEST_WORDS = 3
# Legibility is the readings' score for each character. Words that are upside down get about -2.5.
SURELY_UPRIGHT = -1.45
CLEAR_LEAD = 0.5  # over the same words upside down
LEAST_LEGIBILITY = -2.4
LEAST_LEGIBILITY_TO_TURN = -2.55
MOST_SPELLING_COST = 2.5  # for each character, in a language that has a spelling model
ILLEGIBLE = -10.0
# A page is turned if it gains so much, with a full sample. A smaller one has to show more.
LEAST_GAIN = 0.25
_ROTATIONS = {90: cv2.ROTATE_90_CLOCKWISE, 180: cv2.ROTATE_180, 270: cv2.ROTATE_90_COUNTERCLOCKWISE}


class Trial(NamedTuple):
    legibility: float
    words: int
    reader: CropReader  # for the sample's language
    knows_language: bool = False


def turned(pixels: Pixels, degrees: int) -> Pixels:
    """Clockwise, by a multiple of 90."""
    return np.asarray(cv2.rotate(pixels, _ROTATIONS[degrees]), np.uint8) if degrees else pixels


def stand_upright(pixels: Pixels, draft_of: Callable[[Pixels], Draft], reader: CropReader) -> tuple[int, Draft, Trial]:
    """Also return how far the page was turned clockwise, and how it reads."""
    draft = draft_of(pixels)
    sample = _sample(draft, reader, FIRST_SAMPLE_WORDS)
    first = _trial(sample, reader)
    if (first.legibility >= SURELY_UPRIGHT and first.words >= FEWEST_WORDS) or not draft.columns:
        return 0, draft, first
    if not draft.seems_sideways and first.legibility - _trial(_overturned(sample), reader).legibility >= CLEAR_LEAD:
        return 0, draft, first
    trials = {}
    for degrees, lying in ((0, draft), (90, draft_of(turned(pixels, 90)))):
        sample = _sample(lying, reader, SAMPLE_WORDS)
        trials[degrees], trials[degrees + 180] = _trial(sample, reader), _trial(_overturned(sample), reader)

    def gain(degrees: int) -> float:
        trial = trials[degrees]
        if trial.words < FEWEST_WORDS or trial.legibility < LEAST_LEGIBILITY_TO_TURN:
            return ILLEGIBLE
        return float((trial.legibility - trials[0].legibility) * np.sqrt(trial.words / SAMPLE_WORDS))

    best = max(trials, key=gain)
    if gain(best) < LEAST_GAIN:
        return 0, draft, trials[0]
    draft = draft_of(turned(pixels, best))
    return best, draft, _trial(_sample(draft, reader, FIRST_SAMPLE_WORDS), reader)


def _overturned(words: list[Pixels]) -> list[Pixels]:
    return [turned(word, 180) for word in words]


def _sample(draft: Draft, reader: CropReader, most: int) -> list[Pixels]:
    """The smallest third of the words say little."""
    lines = draft.tidied([line.words() for line in column] for column in draft.spaced_lines)
    words = sorted((word for line in lines for word in line), key=len)
    words = words[len(words) // 3 :]
    chosen = np.unique(np.linspace(0, len(words) - 1, min(len(words), most)).astype(int))
    return [InkReader(draft.sheet.darkness, reader).picture(words[number]) for number in chosen]


def _trial(words: Sequence[Pixels], reader: CropReader) -> Trial:
    if not words:
        return Trial(ILLEGIBLE, 0, reader)
    reader, readings = reader.adapted_to(words)
    characters = sum(len(reading.text) + 1 for reading in readings)
    knows_language = sum(reading.spelling_cost for reading in readings) <= MOST_SPELLING_COST * characters
    return Trial(sum(reading.score for reading in readings) / characters, len(words), reader, knows_language)
