"""Ink on paper, as a scanner or a phone sees it.

A real sheet also has ruling, bits of neighbouring words, and a teacher's or the writer's own marks.
"""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from jazu.images import Pixels

JPEG_SHARE = 0.3
CUT_OUT_SHARE = 0.08
PENS_BGR = ((130, 50, 30), (90, 30, 30), (160, 70, 60), (30, 30, 30), (30, 45, 70), (90, 90, 90))

Sheet = NDArray[np.uint8]  # ink cover, from 0 to 255

LINED_SHARE = 0.25
SQUARED_SHARE = 0.15
NEIGHBOUR_SHARE = 0.25  # for each of the lines above and below
SIDE_NEIGHBOUR_SHARE = 0.06  # for each side
SHOW_THROUGH_SHARE = 0.08
MARKED_SHARE = 0.14


@dataclass(frozen=True)
class Paper:
    colour: tuple[float, ...] = (238, 246, 250)
    pen_colour: tuple[float, ...] = PENS_BGR[0]
    fading: float = 0.0  # the share of the ink that its palest places lose
    shading: float = 0.0  # the share of the light that the darkest places lose
    blur: float = 0.03  # in heights of a small letter
    grain: float = 2.0  # in grey levels
    fibres: float = 0.0  # a coarser grain, which survives shrinking
    blotches: float = 0.0  # the share of the ink that its palest specks lose
    sharpening: float = 0.0  # as phones do
    jpeg_quality: int | None = None
    cut_out: bool = False  # along an outline, with white around it

    @classmethod
    def any(cls, random: np.random.Generator) -> "Paper":
        light = random.uniform(0.55, 1.0)
        colour = light * (255 - random.uniform(0, (30, 14, 10)))
        pen = light * np.array(PENS_BGR[random.integers(len(PENS_BGR))])
        return cls(
            colour=tuple(colour),
            pen_colour=tuple(pen + (colour - pen) * random.uniform(0, 0.6) ** 2),
            fading=random.uniform(0, 0.45),
            shading=random.uniform(0, 0.5) ** 2,
            blur=random.uniform(0.012, 0.052),
            grain=random.uniform(0.5, 4),
            fibres=light * random.uniform(0, 3.5) ** 2,
            blotches=random.uniform(0, 0.6),
            sharpening=max(0.0, random.uniform(-0.7, 1.3)),
            jpeg_quality=int(random.integers(25, 90)) if random.random() < JPEG_SHARE else None,
            cut_out=random.random() < CUT_OUT_SHARE,
        )

    def photograph(self, ink: Sheet, x_height_px: float, random: np.random.Generator) -> Pixels:
        cover = ink * (1 - self.fading * _patches(ink.shape, 0.6 * x_height_px, random)) / np.float32(255)
        if self.blotches:
            cover *= 1 - self.blotches * _patches(ink.shape, 0.13 * x_height_px, random)
        blurred = cv2.GaussianBlur(cover, (0, 0), self.blur * x_height_px)
        light = 1 - self.shading * _patches(ink.shape, 6 * x_height_px, random)
        grain = random.standard_normal(ink.shape, dtype=np.float32) * self.grain
        if self.sharpening:
            blurred = blurred + self.sharpening * (blurred - cv2.GaussianBlur(blurred, (0, 0), 0.1 * x_height_px))
        if self.fibres:
            grain += self.fibres * (2 * _patches(ink.shape, random.uniform(0.08, 0.25) * x_height_px, random) - 1)
        channels = [
            (float(paper) + float(pen - paper) * blurred) * light + grain
            for paper, pen in zip(self.colour, self.pen_colour, strict=True)
        ]
        photo = np.asarray(np.clip(cv2.merge(channels), 0, 255), dtype=np.uint8)
        if self.cut_out:
            photo[_outside(ink, x_height_px, random)] = np.minimum(np.array(self.colour) + random.uniform(10, 70), 255)
        if self.jpeg_quality is None:
            return photo
        _, jpeg = cv2.imencode(".jpg", photo, [cv2.IMWRITE_JPEG_QUALITY, self.jpeg_quality])
        return np.asarray(cv2.imdecode(jpeg, cv2.IMREAD_COLOR), np.uint8)


def _outside(ink: Sheet, x_height_px: float, random: np.random.Generator) -> NDArray[np.bool_]:
    reach = np.ones((int(random.uniform(0.3, 0.9) * x_height_px) + 1, int(2 * x_height_px) + 1), np.uint8)
    return np.asarray(cv2.dilate(ink, reach) < ink.max() / 2)


def _patches(shape: tuple[int, ...], size_px: float, random: np.random.Generator) -> NDArray[np.float32]:
    """Values from 0 to 1 that change smoothly over about `size_px`."""
    coarse = random.random([2 + int(side / size_px) for side in shape], dtype=np.float32)
    return np.asarray(cv2.resize(coarse, shape[::-1]), np.float32)


def add_ruling(sheet: Sheet, baseline: float, pitch_px: float, x_height_px: float, random: np.random.Generator) -> None:
    kind = random.random()
    if kind >= LINED_SHARE + SQUARED_SHARE:
        return
    height, width = sheet.shape
    step = pitch_px if kind < LINED_SHARE else pitch_px / 2
    first = (baseline + random.normal(0.1, 0.18) * x_height_px) % step
    tilt = random.normal(0, 0.012) * min(width, 20 * x_height_px)
    lines = [((0, y - tilt / 2), (width, y + tilt / 2)) for y in np.arange(first, height, step)]
    if kind >= LINED_SHARE:
        lines += [((x, 0), (x, height)) for x in np.arange(random.uniform(0, step), width, step)]
    _draw(sheet, [np.array(line) for line in lines], random.uniform(20, 140), 0.07 * x_height_px)


def add_neighbours(sheet: Sheet, pitch_px: float, x_height_px: float, random: np.random.Generator) -> None:
    """Shifted copies of the word stand in for the words around it, as only their tips reach a crop."""
    word = sheet.copy()
    _, _, width, height = cv2.boundingRect(word)

    def stamp(ink: Sheet, right: float, down: float) -> None:
        np.maximum(sheet, cv2.warpAffine(ink, np.array([[1, 0, right], [0, 1, down]]), sheet.shape[::-1]), out=sheet)

    for side in (-1, 1):
        if random.random() < NEIGHBOUR_SHARE:
            stamp(word, random.uniform(-0.6, 0.6) * width, side * max(pitch_px, random.uniform(0.8, 1) * height))
        if random.random() < SIDE_NEIGHBOUR_SHARE:
            stamp(word, side * (width + random.uniform(0.05, 0.4) * x_height_px), 0)
    if random.random() < SHOW_THROUGH_SHARE:
        mirrored = cv2.GaussianBlur(word[:, ::-1], (0, 0), 0.08 * x_height_px) * random.uniform(0.08, 0.3)
        stamp(mirrored.astype(np.uint8), random.normal(0, x_height_px), random.normal(0, x_height_px))


def add_mark(sheet: Sheet, baseline: float, x_height_px: float, random: np.random.Generator) -> None:
    """Now and then, draw an underline, a wavy line, an arc or a stroke across the word."""
    if random.random() >= MARKED_SHARE:
        return
    width = sheet.shape[1]
    along = np.linspace(random.uniform(-0.5, 0.5), random.uniform(0.5, 1.5), 60)
    level, slope, wave, arc = (
        (random.uniform(-0.8, -0.15), random.normal(0, 0.2), 0, 0),
        (random.choice([-0.6, 1.8]) + random.normal(0, 0.2), 0, random.uniform(0.06, 0.18), 0),
        (random.uniform(1.3, 2.4), random.normal(0, 1), 0, -random.uniform(1, 8)),
        (random.uniform(0, 1), random.normal(0, 3), 0, random.normal(0, 1)),
    )[random.integers(4)]
    ripple = wave * np.sin(along * width / x_height_px * random.uniform(3, 7))
    heights = level + slope * (along - 0.5) + arc * (along - 0.5) ** 2 + ripple
    line = np.column_stack([along * width, baseline - heights * x_height_px])
    _draw(sheet, [line], random.uniform(100, 255), random.uniform(0.05, 0.16) * x_height_px)


def _draw(sheet: Sheet, lines: list[NDArray[np.float64]], cover: float, width_px: float) -> None:
    layer = np.zeros_like(sheet)
    fixed = [(line * 16).astype(np.int32) for line in lines]
    cv2.polylines(layer, fixed, False, cover, max(1, round(width_px)), cv2.LINE_AA, shift=4)
    np.maximum(sheet, layer, out=sheet)
