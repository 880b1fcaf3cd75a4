"""A word in somebody's handwriting, and that as a crop."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from jazu.errors import JazuError
from jazu.images import Pixels
from jazu.messages import Message
from jazu.recognizer.synthetic.fonts import faces_for
from jazu.recognizer.synthetic.paper import Paper, add_mark, add_neighbours, add_ruling
from jazu.recognizer.synthetic.pen import InkedWord, Pen
from jazu.recognizer.synthetic.writer import LetterForms, Writer, can_write

FONT_SHARE = 0.04

NEAT_X_HEIGHT_PX = 24
# From a scan of 80 dpi up to what preprocessing keeps.
X_HEIGHT_PX = (7, 18, 22)  # least, usual, most
# Lengths from here on are in heights of a small letter.
LINE_PITCH = (2.3, 4.5)
# A negative margin cuts the tips off, as real cuts do.
MARGIN = (-0.15, 0.4)
LOOSE_MARGIN = 1.1
LOOSE_SHARE = 0.1
# A box drawn along the line cuts off this much of the tails, at most.
CLIPPED_TAILS = 0.6
CLIPPED_SHARE = 0.08
TILT_RADIANS = 0.04


def can_draw(text: str) -> bool:
    return can_write(text) or bool(faces_for(text))


@dataclass(frozen=True)
class Handwriting:
    """One way of putting words in ink: a writer with a pen, or a font where there are no strokes for the text."""

    writer: Writer
    pen: Pen
    prefers_font: bool
    font_choice: float  # from 0 to 1, along the faces that have the text's characters

    @classmethod
    def anyone(cls, random: np.random.Generator, others: Sequence[LetterForms] = ()) -> "Handwriting":
        writer = Writer.anyone(random, others)
        return cls(writer, Pen.any(random), random.random() < FONT_SHARE, random.random() ** 1.5)

    @classmethod
    def neat(cls, random: np.random.Generator) -> "Handwriting":
        return cls(Writer.neat(random), Pen(), prefers_font=False, font_choice=0)

    def ink(self, text: str, x_height_px: float, random: np.random.Generator) -> InkedWord:
        if (self.prefers_font or not can_write(text)) and (faces := faces_for(text)):
            face = faces[int(self.font_choice * len(faces))]
            return face.set(text, x_height_px, self.writer.motion.slant / 2, self.writer.width**0.5)
        if not can_write(text):
            raise JazuError(Message("synthesis.no_strokes", text=repr(text)))
        return self.pen.draw(self.writer.write(text, random), x_height_px)


def render_word(
    text: str, random: np.random.Generator, neat: bool = False, others: Sequence[LetterForms] = ()
) -> Pixels:
    """Write the text in a new hand on a new sheet; `neat` asks for a copybook hand on clean paper."""
    if neat:
        ink = Handwriting.neat(random).ink(text, NEAT_X_HEIGHT_PX, random).ink
        return Paper().photograph(np.pad(ink, NEAT_X_HEIGHT_PX // 4), NEAT_X_HEIGHT_PX, random)

    x_height = random.triangular(*X_HEIGHT_PX)
    word = Handwriting.anyone(random, others).ink(text, x_height, random)
    height, width = word.ink.shape
    tilt = random.normal(0, TILT_RADIANS) * min(1, 8 * x_height / width)
    border = round(LOOSE_MARGIN * x_height + abs(tilt) * width / 2) + 1
    placing = np.array([[1, 0, border], [tilt, 1, border - tilt * width / 2]])
    sheet = np.asarray(cv2.warpAffine(word.ink, placing, (width + 2 * border, height + 2 * border)), np.uint8)
    x, y, width, height = cv2.boundingRect(sheet)

    pitch = random.uniform(*LINE_PITCH) * x_height
    add_neighbours(sheet, pitch, x_height, random)
    add_ruling(sheet, border + word.baseline, pitch, x_height, random)
    add_mark(sheet, border + word.baseline, x_height, random)

    # A lone dot or dash has no tips to spare.
    least = MARGIN[0] if min(width, height) > x_height else MARGIN[1]
    most = LOOSE_MARGIN if random.random() < LOOSE_SHARE else MARGIN[1]
    top, bottom = np.round(random.uniform(least, most, 2) * x_height).astype(int)
    if random.random() < CLIPPED_SHARE and min(width, height) > x_height:
        bottom = -round(random.uniform(0, CLIPPED_TAILS) * max(0, y + height - border - word.baseline - x_height / 4))
    left, right = np.round(random.uniform(0, most, 2) * x_height).astype(int)
    crop = sheet[y - top : y + height + bottom, x - left : x + width + right]
    return Paper.any(random).photograph(crop, x_height, random)
