"""A page after the stages that every method shares: survey, cleaning, binarisation and columns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from jazu.images import Pixels
from jazu.segmentation.binarisation.thresholds import Binariser
from jazu.segmentation.binarisation.writing import find_writing
from jazu.segmentation.cleaning.sheet import Sheet, make_sheet
from jazu.segmentation.crops.debris import is_edge_clutter, without_debris
from jazu.segmentation.geometry import Box, Region
from jazu.segmentation.ink import Ink
from jazu.segmentation.lines.columns import split_columns
from jazu.segmentation.survey.negative import is_negative
from jazu.segmentation.survey.pitch_and_skew import survey_page
from jazu.segmentation.survey.pyramid import build_pyramid
from jazu.segmentation.words.genetic_method import find_spaced_lines
from jazu.segmentation.words.spaced_line import SpacedLine

_NO_INK = Ink(*np.zeros((3, 0), np.int64))
_NO_SHEET = Sheet(np.zeros((1, 1), np.uint8), np.zeros((1, 1), np.uint8), np.eye(2, 3))


@dataclass(frozen=True)
class Draft:
    pixels: Pixels  # dark on light
    left_out: tuple[Box, ...]
    sheet: Sheet = _NO_SHEET
    columns: Sequence[Ink] = ()
    corrections: Ink = _NO_INK
    seems_sideways: bool = False

    @classmethod
    def of(cls, pixels: Pixels, binarise: Binariser, leave_out: Sequence[Region]) -> "Draft":
        left_out = tuple(region.on_page(pixels.shape[1], pixels.shape[0]) for region in leave_out)
        pyramid = build_pyramid(pixels, left_out)
        if is_negative(pyramid[-1].grey):
            pixels = np.asarray(cv2.bitwise_not(pixels), np.uint8)
            pyramid = build_pyramid(pixels, left_out)
        if (survey := survey_page(pyramid[-1])) is None:
            return cls(pixels, left_out)
        sheet = make_sheet(pyramid, survey)
        del pyramid
        writing, corrections = find_writing(pixels, sheet, binarise)
        return cls(pixels, left_out, sheet, split_columns(writing, sheet.grey), corrections, survey.seems_sideways)

    @property
    def page(self) -> Box:
        return Box(0, 0, self.pixels.shape[1], self.pixels.shape[0])

    @cached_property
    def spaced_lines(self) -> list[list[SpacedLine]]:
        """Of each column, by the genetic method, to be read."""
        return [find_spaced_lines(column, keeps_dashes=False) for column in self.columns]

    def tidied(self, columns: Iterable[list[list[Ink]]]) -> list[list[Ink]]:
        """The lines of all the columns, without specks and scraps."""
        lines = (line for column in columns for line in without_debris(column))
        return [line for line in lines if not is_edge_clutter(line, self.sheet, self.page)]
