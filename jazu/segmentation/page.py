"""Runs the stages of segmentation in order."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from jazu.errors import JazuError
from jazu.images import Pixels
from jazu.segmentation.binarisation.thresholds import BINARISERS, Binariser
from jazu.segmentation.crops.cropping import STRANGER, Cropper
from jazu.segmentation.crops.no_words import even_cost, no_words_in
from jazu.segmentation.crops.printed_lines import is_printed
from jazu.segmentation.draft import Draft
from jazu.segmentation.geometry import Region
from jazu.segmentation.ink import Ink
from jazu.segmentation.layout import Layout, Line, Word
from jazu.segmentation.other_methods import morphology, scale_space
from jazu.segmentation.reading import CropReader, InkReader
from jazu.segmentation.upright import LEAST_LEGIBILITY, stand_upright
from jazu.segmentation.words import genetic_method as genetic
from jazu.segmentation.words.read_gaps import with_gaps_read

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
FEWEST_CROPS_TO_COMPARE = 10


def segment_page(
    pixels: Pixels,
    *,
    method: str = DEFAULT_METHOD,
    binariser: str = DEFAULT_BINARISER,
    leave_out: Sequence[Region] = (),
    reader: CropReader | None = None,
    keep_all: bool = False,
) -> Layout:
    """Find the lines and words of a page. The layout refers to `pixels`, for its crops, and never changes them.

    A `reader` turns the page upright, decides doubtful gaps and, unless `keep_all`, sets aside what is no word.
    """
    find_words, binarise = _chosen("method", method, METHODS), _chosen("binariser", binariser, BINARISERS)
    if reader is None:
        return segment_with(pixels, find_words, binarise, leave_out)
    degrees, draft, trial = stand_upright(pixels, partial(Draft.of, binarise=binarise, leave_out=()), reader)
    if leave_out:  # Where the regions lie is known only now.
        draft = Draft.of(draft.pixels, binarise, leave_out)
    read = InkReader(draft.sheet.darkness, trial.reader)
    is_legible = trial.legibility >= LEAST_LEGIBILITY
    if find_words is not genetic.find_words:
        lines = draft.tidied(map(find_words, draft.columns))
    elif is_legible:
        reread = partial(with_gaps_read, read=read, knows_language=trial.knows_language)
        lines = draft.tidied([reread(line).words() for line in column] for column in draft.spaced_lines)
    else:
        lines = draft.tidied([line.words() for line in column] for column in draft.spaced_lines)
    layout = _layout(draft, lines, _no_words(lines, read) if is_legible and not keep_all else None)
    return replace(layout, turned=degrees, seems_sideways=draft.seems_sideways and not degrees)


def segment_with(pixels: Pixels, find_words: Method, binarise: Binariser, leave_out: Sequence[Region] = ()) -> Layout:
    draft = Draft.of(pixels, binarise, leave_out)
    return _layout(draft, draft.tidied(map(find_words, draft.columns)), None)


def _no_words(lines: list[list[Ink]], read: InkReader) -> list[list[bool]] | None:
    if sum(map(len, lines)) < FEWEST_CROPS_TO_COMPARE:
        return None
    even = even_cost([read(word) for line in lines for word in line])
    found = [no_words_in(line, read, even) for line in lines]
    return [[True] * len(line) if is_printed(line) else flags for line, flags in zip(lines, found, strict=True)]


def _layout(draft: Draft, inks: list[list[Ink]], no_words: list[list[bool]] | None) -> Layout:
    sheet = draft.sheet
    owners = np.zeros(sheet.darkness.shape, np.int32)
    owners[draft.corrections.y, draft.corrections.x] = STRANGER
    lines, set_aside, served = list[Line](), list[Word](), 0
    for place, line in enumerate(inks):
        words: list[Word] = []
        for ink, is_no_word in zip(line, no_words[place] if no_words else [False] * len(line), strict=True):
            served += not is_no_word
            number = STRANGER - 1 - len(set_aside) if is_no_word else served
            owners[ink.y, ink.x] = number
            (set_aside if is_no_word else words).append(Word(sheet.box_on_page(ink).within(draft.page), number))
        lines += [Line(tuple(words))] if words else []
    cropper = Cropper(draft.pixels, draft.left_out, owners, sheet.to_page)
    return Layout(tuple(lines), draft.seems_sideways, cropper, tuple(set_aside))


def _chosen(kind: str, name: str, choices: Mapping[str, Choice]) -> Choice:
    if name not in choices:
        raise JazuError(f'There is no {kind} "{name}"; choose from {", ".join(choices)}.')
    return choices[name]
