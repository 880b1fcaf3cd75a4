"""Strokes as ink."""

from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np
from numpy.typing import NDArray

from jazu.recognizer.synthetic.glyphs import X_HEIGHT, Points

# OpenCV draws lines in whole pixels of thickness, so they are drawn large and shrunk.
DRAWING_X_HEIGHT_PX = 40
_FRACTION_BITS = 4
NIB_SHARE = 0.25


@dataclass(frozen=True)
class InkedWord:
    """Ink cover from 0 to 255, cut tight, and the row on which the letters stand."""

    ink: NDArray[np.uint8]
    baseline: int

    @classmethod
    def cut_from(cls, canvas: NDArray[np.uint8], baseline: float) -> "InkedWord":
        x, y, width, height = cv2.boundingRect(canvas)
        return cls(canvas[y : y + height, x : x + width], round(baseline) - y)


@dataclass(frozen=True)
class Pen:
    """Widths are shares of a small letter's height."""

    width: float = 0.1
    swell: float = 0.02  # what a downstroke adds, as a nib opens under pressure
    lightness: float = 0.0  # the share of its ink that an upstroke loses

    @classmethod
    def any(cls, random: np.random.Generator) -> "Pen":
        lightness = random.uniform(0, 0.65) * random.random() ** 0.5
        if random.random() < NIB_SHARE:
            return cls(random.uniform(0.03, 0.1), random.uniform(0.06, 0.26), 1.35 * lightness)
        return cls(random.triangular(0.045, 0.1, 0.19), random.uniform(0, 0.04), lightness)

    def draw(self, strokes: list[Points], x_height_px: float) -> InkedWord:
        shrink = max(1, round(DRAWING_X_HEIGHT_PX / x_height_px))
        unit = shrink * x_height_px
        points = np.vstack(strokes) * (unit / X_HEIGHT, -unit / X_HEIGHT)
        origin = points.min(axis=0) - (self.width + self.swell) * unit - shrink
        width, height = np.ceil((points.max(axis=0) + points.min(axis=0) - 2 * origin) / shrink).astype(int)
        canvas = np.zeros((height * shrink, width * shrink), np.uint8)
        ends = np.cumsum([len(stroke) for stroke in strokes]).tolist()
        steps = np.diff(points, axis=0, prepend=points[:1])
        steps[ends[:-1]] = 0
        pressure = np.maximum(steps[:, 1] / (np.hypot(*steps.T) + 1e-9), 0) ** 2
        thickness = max(1, round(self.width * unit))
        passes = 1 + int(np.ceil(self.swell * unit / thickness)) if self.swell * unit >= 1 else 1
        pressed = list(pairwise([0, *ends]))
        if self.lightness:
            _draw(canvas, points - origin, pressed, 255 * (1 - self.lightness), thickness)
            pressed = _without_upstrokes(steps, ends)
        for side in np.linspace(-0.5, 0.5, passes):
            moved = points - origin
            moved[:, 0] += side * self.swell * unit * pressure
            _draw(canvas, moved, pressed, 255, thickness)
        small = cv2.resize(canvas, (width, height), interpolation=cv2.INTER_AREA)
        return InkedWord.cut_from(np.asarray(small, np.uint8), -origin[1] / shrink)


def _without_upstrokes(steps: Points, stroke_ends: list[int]) -> list[tuple[int, int]]:
    """The runs of points between which the pen does not climb to the right."""
    is_pressed = (steps[:, 1] > -0.3 * steps[:, 0]) | (steps[:, 0] < 0)
    is_pressed[[0, *stroke_ends[:-1]]] = False
    starts, ends = np.flatnonzero(np.diff(is_pressed, append=False)).reshape(-1, 2).T
    return list(zip(starts.tolist(), (ends + 1).tolist(), strict=True))


def _draw(canvas: NDArray[np.uint8], points: Points, runs: list[tuple[int, int]], cover: float, thickness: int) -> None:
    fixed = (points * 2**_FRACTION_BITS).astype(np.int32)
    cv2.polylines(
        canvas, [fixed[start:end] for start, end in runs], False, cover, thickness, cv2.LINE_8, _FRACTION_BITS
    )
