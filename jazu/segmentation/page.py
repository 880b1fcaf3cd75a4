"""Runs the stages of segmentation in order."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

import numpy as np

from jazu.errors import JazuError
from jazu.images import Pixels
from jazu.segmentation.binarisation.thresholds import BINARISERS, Binariser
from jazu.segmentation.binarisation.writing import find_writing
from jazu.segmentation.cleaning.sheet import make_sheet
from jazu.segmentation.crops.cropping import STRANGER, Cropper
from jazu.segmentation.crops.debris import is_edge_clutter, without_debris
from jazu.segmentation.geometry import Box, Region
from jazu.segmentation.ink import Ink
from jazu.segmentation.layout import Layout, Line, Word
from jazu.segmentation.lines.columns import split_columns
from jazu.segmentation.other_methods import morphology, scale_space
from jazu.segmentation.survey.pitch_and_skew import survey_page
from jazu.segmentation.survey.pyramid import build_pyramid
from jazu.segmentation.words import genetic_method as genetic

Method = Callable[[Ink], list[list[Ink]]]
"""From the ink of a column to the ink of each word of each line, in reading order."""
Choice = TypeVar("Choice")

METHODS: dict[str, Method] = {
    "genetic": genetic.find_words,
    "scale-space": scale_space.find_words,
    "morphology": morphology.find_words,
}
DEFAULT_METHOD = "genetic"
DEFAULT_BINARISER = "bradley"


def segment_page(
    pixels: Pixels,
    *,
    method: str = DEFAULT_METHOD,
    binariser: str = DEFAULT_BINARISER,
    leave_out: Sequence[Region] = (),
) -> Layout:
    """Find the lines and words of a page. The layout refers to `pixels`, for its crops, and never changes them."""
    return segment_with(
        pixels, _chosen("method", method, METHODS), _chosen("binariser", binariser, BINARISERS), leave_out
    )


def segment_with(pixels: Pixels, find_words: Method, binarise: Binariser, leave_out: Sequence[Region] = ()) -> Layout:
    page = Box(0, 0, pixels.shape[1], pixels.shape[0])
    left_out = tuple(region.on_page(page.width, page.height) for region in leave_out)
    pyramid = build_pyramid(pixels, left_out)
    survey = survey_page(pyramid[-1])
    if survey is None:
        return Layout((), False, Cropper(pixels, left_out, np.zeros((1, 1), np.int32), np.eye(2, 3)))
    sheet = make_sheet(pyramid, survey)
    del pyramid
    writing, corrections = find_writing(pixels, sheet, binarise)
    owners = np.zeros(sheet.darkness.shape, np.int32)
    owners[corrections.y, corrections.x] = STRANGER
    lines, number = [], 0
    for column in split_columns(writing, sheet.grey):
        for line in without_debris(find_words(column)):
            if is_edge_clutter(line, sheet, page):
                continue
            words = []
            for ink in line:
                number += 1
                owners[ink.y, ink.x] = number
                words.append(Word(sheet.box_on_page(ink).within(page), number))
            lines.append(Line(tuple(words)))
    return Layout(tuple(lines), survey.seems_sideways, Cropper(pixels, left_out, owners, sheet.to_page))


def _chosen(kind: str, name: str, choices: Mapping[str, Choice]) -> Choice:
    if name not in choices:
        raise JazuError(f'There is no {kind} "{name}"; choose from {", ".join(choices)}.')
    return choices[name]
