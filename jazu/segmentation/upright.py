"""Which way up is the page? The way in which a sample of its words reads best."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from jazu.images import Pixels
from jazu.segmentation.prepared_page import PreparedPage
from jazu.segmentation.reading import CropReader, picture_of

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


class SampleReading(NamedTuple):
    legibility: float
    words: int
    reader: CropReader  # for the sample's language
    knows_language: bool = False

    @property
    def is_legible(self) -> bool:
        return self.legibility >= LEAST_LEGIBILITY


def turned(pixels: Pixels, degrees: int) -> Pixels:
    """Clockwise, by a multiple of 90."""
    return np.asarray(cv2.rotate(pixels, _ROTATIONS[degrees]), np.uint8) if degrees else pixels


def stand_upright(
    pixels: Pixels, prepare: Callable[[Pixels], PreparedPage], reader: CropReader
) -> tuple[int, PreparedPage, SampleReading]:
    """Also return how far the page was turned clockwise, and how it reads."""
    page = prepare(pixels)
    sample = _sample(page, FIRST_SAMPLE_WORDS)
    first = _read_sample(sample, reader)
    if (first.legibility >= SURELY_UPRIGHT and first.words >= FEWEST_WORDS) or not page.columns:
        return 0, page, first
    if not page.seems_sideways and first.legibility - _read_sample(sample, reader, 180).legibility >= CLEAR_LEAD:
        return 0, page, first
    readings = {}
    for degrees, lying in ((0, page), (90, prepare(turned(pixels, 90)))):
        sample = _sample(lying, SAMPLE_WORDS)
        readings[degrees], readings[degrees + 180] = _read_sample(sample, reader), _read_sample(sample, reader, 180)

    def gain(degrees: int) -> float:
        reading = readings[degrees]
        if reading.words < FEWEST_WORDS or reading.legibility < LEAST_LEGIBILITY_TO_TURN:
            return ILLEGIBLE
        return float((reading.legibility - readings[0].legibility) * np.sqrt(reading.words / SAMPLE_WORDS))

    best = max(readings, key=gain)
    if gain(best) < LEAST_GAIN:
        return 0, page, readings[0]
    page = prepare(turned(pixels, best))
    return best, page, _read_sample(_sample(page, FIRST_SAMPLE_WORDS), reader)


def _sample(page: PreparedPage, most: int) -> list[Pixels]:
    """The smallest third of the words say little."""
    lines = page.without_debris([line.words() for line in column.lines_to_read] for column in page.columns)
    words = sorted((word for line in lines for word in line), key=len)
    words = words[len(words) // 3 :]
    chosen = np.unique(np.linspace(0, len(words) - 1, min(len(words), most)).astype(int))
    return [picture_of(words[number], page.working.darkness) for number in chosen]


def _read_sample(words: Sequence[Pixels], reader: CropReader, degrees: int = 0) -> SampleReading:
    if not words:
        return SampleReading(ILLEGIBLE, 0, reader)
    reader, readings = reader.adapted_to([turned(word, degrees) for word in words])
    characters = sum(len(reading.text) + 1 for reading in readings)
    knows_language = sum(reading.spelling_cost for reading in readings) <= MOST_SPELLING_COST * characters
    return SampleReading(sum(reading.score for reading in readings) / characters, len(words), reader, knows_language)
