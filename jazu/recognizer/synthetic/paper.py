"""Ink on paper, as a scanner or a phone sees it."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from jazu.images import Pixels

PENS_BGR = ((130, 50, 30), (90, 30, 30), (160, 70, 60), (30, 30, 30), (30, 45, 70), (90, 90, 90))


@dataclass(frozen=True)
class Paper:
    colour: tuple[float, ...] = (238, 246, 250)
    pen_colour: tuple[float, ...] = PENS_BGR[0]
    fading: float = 0.0  # the share of the ink that its palest places lose
    shading: float = 0.0  # the share of the light that the darkest places lose
    blur: float = 0.03  # in heights of a small letter
    grain: float = 2.0  # in grey levels

    @classmethod
    def any(cls, random: np.random.Generator) -> "Paper":
        light = random.uniform(0.55, 1.0)
        colour = light * (255 - random.uniform(0, (30, 14, 10)))
        pen = light * np.array(PENS_BGR[random.integers(len(PENS_BGR))])
        return cls(
            colour=tuple(colour),
            pen_colour=tuple(pen + (colour - pen) * random.uniform(0, 0.6) ** 2),
            fading=random.uniform(0, 0.55),
            shading=random.uniform(0, 0.5) ** 2,
            blur=random.uniform(0.015, 0.055),
            grain=random.uniform(0.5, 4),
        )

    def photograph(self, ink: NDArray[np.uint8], x_height_px: float, random: np.random.Generator) -> Pixels:
        cover = ink * (1 - self.fading * _patches(ink.shape, 0.6 * x_height_px, random)) / np.float32(255)
        blurred = cv2.GaussianBlur(cover, (0, 0), self.blur * x_height_px)
        light = 1 - self.shading * _patches(ink.shape, 6 * x_height_px, random)
        grain = random.standard_normal(ink.shape, dtype=np.float32) * self.grain
        channels = [
            (float(paper) + float(pen - paper) * blurred) * light + grain
            for paper, pen in zip(self.colour, self.pen_colour, strict=True)
        ]
        return np.asarray(np.clip(cv2.merge(channels), 0, 255), dtype=np.uint8)


def _patches(shape: tuple[int, ...], size_px: float, random: np.random.Generator) -> NDArray[np.float32]:
    """Values from 0 to 1 that change smoothly over about `size_px`."""
    coarse = random.random([2 + int(side / size_px) for side in shape], dtype=np.float32)
    return np.asarray(cv2.resize(coarse, shape[::-1]), np.float32)
