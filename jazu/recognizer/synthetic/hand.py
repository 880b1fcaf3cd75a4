"""One way of putting words in ink: a writer with a pen, or a font where there are no strokes for the text."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jazu.errors import JazuError
from jazu.recognizer.synthetic.fonts import faces_for
from jazu.recognizer.synthetic.pen import InkedWord, Pen
from jazu.recognizer.synthetic.writer import LetterForms, Writer, can_write

FONT_SHARE = 0.04


def can_draw(text: str) -> bool:
    return can_write(text) or bool(faces_for(text))


@dataclass(frozen=True)
class Hand:
    writer: Writer
    pen: Pen
    prefers_font: bool
    font_choice: float  # from 0 to 1, along the faces that have the text's characters

    @classmethod
    def anyone(cls, random: np.random.Generator, others: Sequence[LetterForms] = ()) -> "Hand":
        writer = Writer.anyone(random, others)
        return cls(writer, Pen.any(random), random.random() < FONT_SHARE, random.random() ** 1.5)

    @classmethod
    def neat(cls, random: np.random.Generator) -> "Hand":
        return cls(Writer.neat(random), Pen(), prefers_font=False, font_choice=0)

    def ink(self, text: str, x_height_px: float, random: np.random.Generator) -> InkedWord:
        if (self.prefers_font or not can_write(text)) and (faces := faces_for(text)):
            face = faces[int(self.font_choice * len(faces))]
            return face.set(text, x_height_px, self.writer.motion.slant / 2, self.writer.width**0.5)
        if not can_write(text):
            raise JazuError(f"Neither the pen strokes nor any one font has every character of {text!r}.")
        return self.pen.draw(self.writer.write(text, random), x_height_px)
