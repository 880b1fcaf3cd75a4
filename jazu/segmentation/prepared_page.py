"""A page that is cleaned and in columns, ready for any method; and the way from that method's words to a layout."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from jazu.images import Pixels
from jazu.segmentation.crops.cropping import CORRECTION, Cropper
from jazu.segmentation.crops.non_words import is_edge_clutter, without_specks_and_blots
from jazu.segmentation.geometry import Box
from jazu.segmentation.ink import Ink
from jazu.segmentation.layout import Layout, Line, Word
from jazu.segmentation.methods import Column
from jazu.segmentation.working_copy import WorkingCopy

_NO_INK = Ink(*np.zeros((3, 0), np.int64))
_BLANK = WorkingCopy(np.zeros((1, 1), np.uint8), np.zeros((1, 1), np.uint8), np.eye(2, 3))


@dataclass(frozen=True)
class PreparedPage:
    pixels: Pixels  # dark on light
    left_out: tuple[Box, ...]
    working: WorkingCopy = _BLANK
    columns: Sequence[Column] = ()
    corrections: Ink = _NO_INK
    seems_sideways: bool = False

    @property
    def box(self) -> Box:
        return Box(0, 0, self.pixels.shape[1], self.pixels.shape[0])

    def without_debris(self, columns: Iterable[list[list[Ink]]]) -> list[list[Ink]]:
        """The lines of all the columns."""
        lines = (line for column in columns for line in without_specks_and_blots(column))
        return [line for line in lines if not is_edge_clutter(line, self.working, self.box)]

    def layout(self, inks: list[list[Ink]], non_words: list[list[bool]] | None, turned: int) -> Layout:
        owners = np.zeros(self.working.darkness.shape, np.int32)
        owners[self.corrections.y, self.corrections.x] = CORRECTION
        lines, set_aside, word_count = list[Line](), list[Word](), 0
        for place, line in enumerate(inks):
            words: list[Word] = []
            for ink, is_non_word in zip(line, non_words[place] if non_words else [False] * len(line), strict=True):
                word_count += not is_non_word
                number = CORRECTION - 1 - len(set_aside) if is_non_word else word_count
                owners[ink.y, ink.x] = number
                box = self.working.box_on_page(ink).within(self.box)
                (set_aside if is_non_word else words).append(Word(box, number))
            lines += [Line(tuple(words))] if words else []
        cropper = Cropper(self.pixels, self.left_out, owners, self.working.to_page)
        return Layout(tuple(lines), self.seems_sideways and not turned, cropper, tuple(set_aside), turned)
