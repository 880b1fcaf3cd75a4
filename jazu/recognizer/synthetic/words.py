"""One word as ink, and ink on paper."""

from dataclasses import dataclass
from functools import cache

import cv2
import fontpkg
import numpy as np
from fontTools.ttLib import TTFont
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

FONT_FAMILY = "Caveat"
PAPER_BGR = (238, 246, 250)
PEN_BGR = (130, 50, 30)


@dataclass(frozen=True)
class InkedWord:
    """Ink cover from 0 to 255, cut tight, and the row on which the letters stand."""

    ink: NDArray[np.uint8]
    baseline: int


@cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(str(fontpkg.path(FONT_FAMILY)), size)


@cache
def _font_characters() -> frozenset[str]:
    with TTFont(fontpkg.path(FONT_FAMILY)) as font:
        return frozenset(map(chr, font.getBestCmap()))


def can_draw(text: str) -> bool:
    """A font draws a character that it lacks as a blank or a box, which would make the truth false."""
    return bool(text.strip()) and all(c in _font_characters() and c.isprintable() for c in text)


def ink_word(text: str, size: int, random: np.random.Generator) -> InkedWord:
    font = _font(round(size * random.uniform(0.95, 1.05)))
    canvas = Image.new("L", (round(font.getlength(text)) + 2 * size, 3 * size))
    baseline = 2 * size
    ImageDraw.Draw(canvas).text((size, baseline), text, font=font, fill=255, anchor="ls")
    slant = random.uniform(-0.08, 0.08)
    shear = np.array([[1, slant, -slant * baseline], [0, 1, 0]])
    ink = cv2.warpAffine(np.asarray(canvas), shear, canvas.size).astype(np.uint8)
    x, y, width, height = cv2.boundingRect(ink)
    return InkedWord(ink[y : y + height, x : x + width], baseline - y)


def put_on_paper(ink: NDArray[np.uint8], random: np.random.Generator) -> NDArray[np.uint8]:
    cover = cv2.GaussianBlur(ink, (0, 0), 0.7)[..., None] / np.float32(255)
    grain = random.standard_normal((*ink.shape, 1), dtype=np.float32) * 2
    colours = np.float32(PAPER_BGR) * (1 - cover) + np.float32(PEN_BGR) * cover + grain  # type: ignore[arg-type]
    return np.asarray(np.clip(colours, 0, 255), dtype=np.uint8)


def render_word(text: str, random: np.random.Generator, size: int = 64) -> NDArray[np.uint8]:
    return put_on_paper(np.pad(ink_word(text, size, random).ink, size // 8), random)
