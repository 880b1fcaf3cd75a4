"""The stages of segmentation, in order."""

from collections.abc import Sequence
from functools import partial

import cv2
import numpy as np

from jazu.errors import JazuError
from jazu.images import Pixels
from jazu.messages import Message
from jazu.segmentation.binarisation import find_writing
from jazu.segmentation.columns import split_columns
from jazu.segmentation.crops.non_words import find_non_words
from jazu.segmentation.geometry import Region
from jazu.segmentation.layout import Layout
from jazu.segmentation.methods import METHODS, Column
from jazu.segmentation.prepared_page import PreparedPage
from jazu.segmentation.reading import CropReader, InkReader
from jazu.segmentation.survey import build_pyramid, is_negative, survey_page
from jazu.segmentation.thresholds import BINARISERS, Binariser
from jazu.segmentation.upright import stand_upright
from jazu.segmentation.working_copy import make_working_copy

DEFAULT_METHOD = "genetic"
DEFAULT_BINARISER = "bradley"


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
    if method not in METHODS:
        raise JazuError(Message("segmentation.no_method", name=method, choices=", ".join(METHODS)))
    if binariser not in BINARISERS:
        raise JazuError(Message("segmentation.no_binariser", name=binariser, choices=", ".join(BINARISERS)))
    prepare = partial(prepare_page, binarise=BINARISERS[binariser])

    # Stages 1 to 4, on the upright page.
    if reader is None:
        degrees, page, read = 0, prepare(pixels, leave_out=leave_out), None
    else:
        degrees, page, sample = stand_upright(pixels, prepare, reader)
        if leave_out:  # Where the regions lie is known only now.
            page = prepare(page.pixels, leave_out=leave_out)
        read = InkReader(page.working.darkness, sample.reader, sample.is_legible, sample.knows_language)
    # 5. Lines and words.
    columns = [METHODS[method](column, read) for column in page.columns]
    # 6. What is no word: debris is dropped, and the rest is set aside.
    lines = page.without_debris(columns)
    non_words = find_non_words(lines, read) if read and read.is_legible and not keep_all else None
    # 7. Boxes and crops.
    return page.layout(lines, non_words, degrees)


def prepare_page(pixels: Pixels, binarise: Binariser, leave_out: Sequence[Region] = ()) -> PreparedPage:
    # 1. Survey.
    left_out = tuple(region.on_page(pixels.shape[1], pixels.shape[0]) for region in leave_out)
    pyramid = build_pyramid(pixels, left_out)
    if is_negative(pyramid[-1].grey):
        pixels = np.asarray(cv2.bitwise_not(pixels), np.uint8)
        pyramid = build_pyramid(pixels, left_out)
    if (survey := survey_page(pyramid[-1])) is None:
        return PreparedPage(pixels, left_out)
    # 2. Cleaning.
    working = make_working_copy(pyramid, survey)
    del pyramid  # to spare memory
    # 3. Binarisation.
    writing, corrections = find_writing(pixels, working, binarise)
    # 4. Columns.
    columns = [Column(ink) for ink in split_columns(writing, working.grey)]
    return PreparedPage(pixels, left_out, working, columns, corrections, survey.seems_sideways)
