"""What segmentation asks of a recognizer. `jazu.recognizer.cut_reader` provides it, and describes each value."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import cv2
import numpy as np

from jazu.images import Pixels
from jazu.segmentation.geometry import Box
from jazu.segmentation.ink import Grey, Ink

MARGIN_PX = 4
_HALO = np.ones((3, 3), np.uint8)


class CropReading(Protocol):
    @property
    def text(self) -> str: ...

    @property
    def score(self) -> float: ...

    @property
    def cost(self) -> float: ...

    @property
    def spelling_cost(self) -> float: ...

    @property
    def letter_share(self) -> float: ...

    def log_chance_of_space(self, place: float) -> float: ...

    def score_apart(self, place: float) -> float: ...

    def likeliest_space(self) -> tuple[float, float]: ...


class CropReader(Protocol):
    def read(self, crop: Pixels) -> CropReading: ...

    def adapted_to(self, words: Iterable[Pixels]) -> tuple["CropReader", Sequence[CropReading]]: ...


@dataclass(frozen=True)
class InkReader:
    """Reads ink off the working copy, which is level and clean, and several times cheaper to crop than the page."""

    darkness: Grey
    reader: CropReader
    is_legible: bool  # if not, the page's readings are no evidence
    knows_language: bool
    _known: dict[tuple[Box, int], CropReading] = field(default_factory=dict, init=False)

    def __call__(self, ink: Ink) -> CropReading:
        if (key := (ink.box, len(ink))) not in self._known:
            self._known[key] = self.reader.read(picture_of(ink, self.darkness))
        return self._known[key]


def picture_of(ink: Ink, darkness: Grey) -> Pixels:
    box = ink.box.grown(MARGIN_PX)
    own = np.zeros((box.height, box.width), np.uint8)
    own[ink.y - box.y, ink.x - box.x] = 255
    middle = box.x + (box.width - 1) / 2, box.y + (box.height - 1) / 2
    shown = cv2.min(cv2.getRectSubPix(darkness, (box.width, box.height), middle), cv2.dilate(own, _HALO))
    return np.asarray(cv2.cvtColor(255 - shown, cv2.COLOR_GRAY2BGR), np.uint8)


def place_in(ink: Ink, x: float) -> float:
    """As a share of the width of the ink's picture."""
    return (x - ink.box.x + MARGIN_PX) / (ink.box.width + 2 * MARGIN_PX)


def column_at(ink: Ink, place: float) -> float:
    return place * (ink.box.width + 2 * MARGIN_PX) + ink.box.x - MARGIN_PX
