"""What else is on a real sheet: ruling, bits of neighbouring words, and a teacher's or the writer's own marks."""

import cv2
import numpy as np
from numpy.typing import NDArray

Ink = NDArray[np.uint8]

LINED_SHARE = 0.25
SQUARED_SHARE = 0.15
NEIGHBOUR_SHARE = 0.25  # for each of the lines above and below
SIDE_NEIGHBOUR_SHARE = 0.06  # for each side
SHOW_THROUGH_SHARE = 0.08
MARKED_SHARE = 0.14


def add_ruling(sheet: Ink, baseline: float, pitch_px: float, x_height_px: float, random: np.random.Generator) -> None:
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


def add_neighbours(sheet: Ink, pitch_px: float, x_height_px: float, random: np.random.Generator) -> None:
    """Shifted copies of the word stand in for the words around it, as only their tips reach a crop."""
    word = sheet.copy()
    _, _, width, height = cv2.boundingRect(word)

    def stamp(ink: Ink, right: float, down: float) -> None:
        np.maximum(sheet, cv2.warpAffine(ink, np.array([[1, 0, right], [0, 1, down]]), sheet.shape[::-1]), out=sheet)

    for side in (-1, 1):
        if random.random() < NEIGHBOUR_SHARE:
            stamp(word, random.uniform(-0.6, 0.6) * width, side * max(pitch_px, random.uniform(0.8, 1) * height))
        if random.random() < SIDE_NEIGHBOUR_SHARE:
            stamp(word, side * (width + random.uniform(0.05, 0.4) * x_height_px), 0)
    if random.random() < SHOW_THROUGH_SHARE:
        mirrored = cv2.GaussianBlur(word[:, ::-1], (0, 0), 0.08 * x_height_px) * random.uniform(0.08, 0.3)
        stamp(mirrored.astype(np.uint8), random.normal(0, x_height_px), random.normal(0, x_height_px))


def add_mark(sheet: Ink, baseline: float, x_height_px: float, random: np.random.Generator) -> None:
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


def _draw(sheet: Ink, lines: list[NDArray[np.float64]], cover: float, width_px: float) -> None:
    layer = np.zeros_like(sheet)
    fixed = [(line * 16).astype(np.int32) for line in lines]
    cv2.polylines(layer, fixed, False, cover, max(1, round(width_px)), cv2.LINE_AA, shift=4)
    np.maximum(sheet, layer, out=sheet)
