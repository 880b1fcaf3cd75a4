"""Ink on paper, as a scanner or a phone sees it."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from jazu.images import Pixels

JPEG_SHARE = 0.3
CUT_OUT_SHARE = 0.08
PENS_BGR = ((130, 50, 30), (90, 30, 30), (160, 70, 60), (30, 30, 30), (30, 45, 70), (90, 90, 90))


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

    def photograph(self, ink: NDArray[np.uint8], x_height_px: float, random: np.random.Generator) -> Pixels:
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


def _outside(ink: NDArray[np.uint8], x_height_px: float, random: np.random.Generator) -> NDArray[np.bool_]:
    reach = np.ones((int(random.uniform(0.3, 0.9) * x_height_px) + 1, int(2 * x_height_px) + 1), np.uint8)
    return np.asarray(cv2.dilate(ink, reach) < ink.max() / 2)


def _patches(shape: tuple[int, ...], size_px: float, random: np.random.Generator) -> NDArray[np.float32]:
    """Values from 0 to 1 that change smoothly over about `size_px`."""
    coarse = random.random([2 + int(side / size_px) for side in shape], dtype=np.float32)
    return np.asarray(cv2.resize(coarse, shape[::-1]), np.float32)
