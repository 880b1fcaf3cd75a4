"""Printed words and pages, in families that are split 70/20/10 so that a model can be tried on unseen ones."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import fontpkg
import numpy as np
from PIL import Image, ImageDraw

from jazu.errors import JazuError
from jazu.images import Pixels
from jazu.messages import Message
from jazu.recognizer.synthetic.fonts import Face
from jazu.recognizer.synthetic.pages import MARGIN_PX, PAGE_HEIGHT_PX, PAGE_WIDTH_PX, SyntheticPage, TrueWord
from jazu.recognizer.synthetic.paper import Paper

FAMILIES = {
    "train": (
        "Bitter", "Cormorant", "JetBrains Mono", "Lora", "Montserrat", "Nunito", "Open Sans", "Oswald",
        "Playfair Display", "PT Serif", "Raleway", "Roboto", "Roboto Slab", "Source Serif 4",
    ),
    "val": ("IBM Plex Mono", "Inter", "Literata", "Rubik"),
    "test": ("Libre Baskerville", "Work Sans"),
}  # fmt: skip
WEIGHTS = (400, 500, 700)
# Type of 9 to 16 points, at 300 dpi.
X_HEIGHT_PX = (18, 32)
LINE_PITCH = (2.5, 3.4)  # in heights of a small letter
MAX_FADING = 0.15
MAX_BLUR = 0.04
WORD_MARGIN_PX = 4


def print_faces(split: str | None = None) -> list[Face]:
    """The faces of one split, or of all."""
    families = FAMILIES[split] if split else [family for group in FAMILIES.values() for family in group]
    if missing := [family for family in families if fontpkg.slugify(family) not in fontpkg.families()]:
        raise JazuError(Message("synthesis.fonts_missing", name=missing[0]))
    return [Face(family, weight=weight) for family in families for weight in WEIGHTS]


def print_word(text: str, faces: Sequence[Face], random: np.random.Generator, neat: bool = False) -> Pixels:
    x_height = random.uniform(*X_HEIGHT_PX)
    ink = _face_for(text, faces, random).set(text, x_height, width=random.uniform(0.9, 1.1)).ink
    return _paper(random, neat).photograph(np.pad(ink, WORD_MARGIN_PX), x_height, random)


def print_page(words: Sequence[str], faces: Sequence[Face], seed: int = 0, neat: bool = False) -> SyntheticPage:
    """Set the words in one of the faces, with its own spaces and kerning."""
    random = np.random.default_rng(seed)
    x_height = random.uniform(*X_HEIGHT_PX)
    font = _face_for("".join(words), faces, random).sized(x_height)
    pitch = round(random.uniform(*LINE_PITCH) * x_height)
    width = max(PAGE_WIDTH_PX, *(round(font.getlength(text)) + 2 * MARGIN_PX for text in words))
    lines: list[list[TrueWord]] = []
    inks, x = [], float(width)
    for text in words:
        if x + font.getlength(text) > width - MARGIN_PX:
            lines.append([])
            x = MARGIN_PX
        strip = Image.new("L", (width, 3 * pitch))
        ImageDraw.Draw(strip).text((x, 2 * pitch), text, font=font, fill=255, anchor="ls")
        left, top, across, down = cv2.boundingRect(np.asarray(strip))
        inks.append(np.asarray(strip)[top : top + down, left : left + across].copy())
        lines[-1].append(TrueWord((left, MARGIN_PX + (len(lines) - 2) * pitch + top, across, down), text))
        x += font.getlength(f"{text} ")

    sheet = np.zeros((max(PAGE_HEIGHT_PX, 2 * MARGIN_PX + len(lines) * pitch), width), np.uint8)
    for word, ink in zip((word for line in lines for word in line), inks, strict=True):
        left, top, across, down = word.box
        sheet[top : top + down, left : left + across] |= ink
    return SyntheticPage(_paper(random, neat).photograph(sheet, x_height, random), lines)


def _face_for(text: str, faces: Sequence[Face], random: np.random.Generator) -> Face:
    if not (able := [face for face in faces if face.can_set(text)]):
        raise JazuError(Message("synthesis.no_print_font", text=repr(text[:40])))
    return able[random.integers(len(able))]


def _paper(random: np.random.Generator, neat: bool) -> Paper:
    """Print is steadier and sharper than a pen."""
    paper = Paper(pen_colour=(30, 30, 30), blur=0.02) if neat else Paper.any(random)
    return replace(
        paper,
        cut_out=False,
        fading=min(paper.fading, MAX_FADING),
        blur=min(paper.blur, MAX_BLUR),
        fibres=0,
        blotches=0,
        sharpening=0,
        jpeg_quality=None,
    )
