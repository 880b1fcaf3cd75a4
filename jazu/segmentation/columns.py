"""Splits a working copy into columns, at wide gutters and at the fold of a spread."""

import cv2
import numpy as np

from jazu.segmentation.ink import Floats, Grey, Ink, Integers
from jazu.segmentation.working_copy import PITCH

CELL_PX = PITCH // 8
SAMPLE_EVERY = 9  # pixels of ink
LEANS = np.linspace(-0.12, 0.12, 13)  # of a gutter, run over rise
NARROWEST_COLUMN_PX = 4 * PITCH
FEWEST_LINES = 3  # side by side; fewer may share a gap by chance
SMALLEST_COLUMN_SHARE = 0.1  # of the ink
NARROWEST_GUTTER_CELLS = 9
USUAL_INK_QUANTILE = 0.7
GUTTER_INK_SHARE = 0.04  # of the usual ink down a column
WRITTEN_SHARE = 0.1  # of the most ink down any cell; with less, a cell is margin
FOLD_INK_SHARE = 0.45
RULING_QUANTILE = 0.8
FOLD_OVER_RULING = 2.5
FOLD_SAMPLES = 64
FOLD_CONTRAST = 6  # grey levels across the fold, kept up along most of its length


def split_columns(ink: Ink, grey: Grey) -> list[Ink]:
    """The columns from left to right."""
    if not len(ink):
        return []
    divide = _best_divide(ink, grey)
    if divide is None:
        return [ink]
    place, lean = divide
    is_left = ink.x - lean * ink.y < place
    return split_columns(ink[is_left], grey) + split_columns(ink[~is_left], grey)


def _best_divide(ink: Ink, grey: Grey) -> tuple[float, float] | None:
    x, y = ink.x[::SAMPLE_EVERY], ink.y[::SAMPLE_EVERY]
    candidates = []
    for lean in LEANS:
        across = x - lean * y
        start = across.min()
        profile = np.bincount(((across - start) / CELL_PX).astype(np.int64)).astype(np.float32)
        cells = _inner_cells(profile)
        if not len(cells):
            continue
        usual = np.sort(profile)[int(USUAL_INK_QUANTILE * len(profile))] + 1
        gutter = cv2.blur(profile[None], (NARROWEST_GUTTER_CELLS, 1))[0, cells] / usual
        if gutter.min() < GUTTER_INK_SHARE:
            candidates.append((gutter.min() - 1, start + (cells[gutter.argmin()] + 0.5) * CELL_PX, lean))
        is_open = profile[cells] < FOLD_INK_SHARE * usual
        if is_open.any():
            places = start + (cells + 0.5) * CELL_PX
            contrast = _fold_contrast(grey, places, lean, np.linspace(y.min(), y.max(), FOLD_SAMPLES).astype(np.int64))
            best = np.argmax(contrast * is_open)
            # The lines of squared paper are as sharp as a fold, but they are everywhere.
            ruling = np.sort(contrast)[int(RULING_QUANTILE * len(contrast))]
            if is_open[best] and contrast[best] >= max(FOLD_CONTRAST, FOLD_OVER_RULING * ruling):
                candidates.append((1 / contrast[best], places[best], lean))
    for _, place, lean in sorted(candidates):
        is_left = x - lean * y < place
        if len(np.intersect1d(y[is_left] // PITCH, y[~is_left] // PITCH)) > FEWEST_LINES:
            return float(place), float(lean)
    return None


def _inner_cells(profile: Floats) -> Integers:
    """The cells with enough writing on either side to make a column."""
    share = np.cumsum(profile) / profile.sum()
    written = np.cumsum(profile > WRITTEN_SHARE * profile.max()) * CELL_PX
    return np.flatnonzero(
        (np.minimum(share, 1 - share) >= SMALLEST_COLUMN_SHARE)
        & (np.minimum(written, written[-1] - written) >= NARROWEST_COLUMN_PX)
    )


def _fold_contrast(grey: Grey, places: Floats, lean: float, rows: Integers) -> Floats:
    """How much the paper's light changes across each line, by the median along its length."""
    offsets = np.arange(-CELL_PX, CELL_PX + 1, 2)
    columns = (places[:, None, None] + lean * rows[:, None] + offsets).astype(np.int64)
    light = grey[rows[:, None], np.clip(columns, 0, grey.shape[1] - 1)].astype(np.float32)
    profile = np.sort(light - light[..., :1], axis=1)[:, len(rows) // 2]
    contrast: Floats = np.ptp(profile, axis=1)
    return contrast
