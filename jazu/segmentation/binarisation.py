"""Picks the writer's own ink from a page, without specks, show-through, a teacher's red, the desk or a form's print."""

import math

import cv2
import numpy as np

from jazu.images import Pixels
from jazu.kernels import kernel
from jazu.segmentation.cleaning import full_ink, without_strokes
from jazu.segmentation.ink import Extents, Flags, Floats, Grey, Ink, Integers
from jazu.segmentation.thresholds import Binariser
from jazu.segmentation.working_copy import PITCH, WorkingCopy

WINDOW_PX = 2 * PITCH + 1
FULL_INK_DARKNESS = 200  # every pen is brought to this, so that one threshold fits faint ballpoint and black ink
HAIRLINE_PX = PITCH // 8
FIRM_STROKE_SHARE = 0.45  # of full ink, at the stroke's darkest pixel
SMALLEST_STROKE_PIXELS = 2  # the dot of an і from a fine pen is no larger

# Writing that shows through from the back so strongly that it passes for ink:
FAINT_BELOW = 0.85  # of full ink, at a stroke's darkest pixel
# Shares of the ink. On a clean page the first is under 2%.
LEAST_IN_FAINT_STROKES = 0.06
LEAST_TANGLED = 0.06
TANGLE_REACH_PX = 3
GHOST_QUANTILE = 0.75
# Shares of the ghost's darkness.
FADE_RANGE = (0.8, 1.25)

# A teacher's corrections, known by their colour:
RED_OVER_PAPER = 0.14  # how much more of the paper's red light than of its green or blue a red pen lets through
REDDISH_OVER_PAPER = 0.07
MOST_RED_SHARE = 0.35  # of the ink may be reddish; with more, red or brown is the writer's own pen
PAPER_CELL_PX = PITCH // 4
RED_EDGE_PX = 2
EDGE_RED_OVER_PAPER = 0.035
RED_SAMPLE_EVERY = 11  # pixels of ink; most pages have no red, and a sample shows that

# The grain of a desk, which is rougher or weaker than writing in a shadow, though both lie on a dim ground:
GRAIN_STEP_PX = PITCH // 8
GRAIN_WINDOW_STEPS = 9
GRAIN_SAMPLE_EVERY = 9  # pixels of ink
STRAY_SHARE = 0.005
DIM_SHARE = 0.8  # of the light under most of the ink
STRONG_INK_SHARE = 0.7  # of full ink
LEAST_STRONG_SHARE = 0.08  # of a stroke's pixels
ROUGHNESS_OVER_PAPER = 0.05  # share of the light by which the median lies under the brightest

# A form's dotted lines and small print, which the erasing of rules leaves:
TALLEST_DOT_PX = PITCH // 9
WIDEST_DOT_GAP_PX = PITCH // 4
DOT_WOBBLE_PX = 1.5
FEWEST_RULE_DOTS = 4  # three are an ellipsis
TALLEST_PRINT_PX = 0.45 * PITCH
PRINT_HEIGHT_RANGE = 1.9  # its tallest letters over its usual ones
PRINT_CELL_PX = PITCH // 4
PRINT_WINDOW_CELLS = (17, 3)
FEWEST_PRINT_LETTERS = 26  # in the window; a hand writes about half as many at most
PRINT_CROWDING = 2.2  # times as many letters as in the handwriting


def find_writing(pixels: Pixels, working: WorkingCopy, binarise: Binariser) -> tuple[Ink, Ink]:
    """Return the writing, and the corrections, which crops should not show. It wipes show-through off `working`."""
    level = full_ink(working.darkness) or 255
    ink = _firm_ink(working.darkness, level, binarise)
    if len(ink) and (darkness := _without_show_through(working.darkness, ink, level)) is not None:
        working.darkness[:] = darkness
        ink = _firm_ink(darkness, level, binarise)
    if not len(ink):
        return ink, ink
    is_red = _is_correction(pixels, working, ink)
    corrections = ink[is_red]
    if len(corrections):
        ink = Ink.connected(ink.x[~is_red], ink.y[~is_red])
    strength = working.darkness[ink.y, ink.x] / level
    is_stroke: Flags = (np.bincount(ink.stroke, strength >= FIRM_STROKE_SHARE) > 0) & (
        ink.strokes.area >= SMALLEST_STROKE_PIXELS
    )
    is_stroke &= ~_is_desk_grain(working.grey, ink, strength)
    ink = ink[(is_stroke & ~_is_rule_dot(ink.strokes))[ink.stroke]]
    return ink[~_is_small_print(ink.strokes)[ink.stroke]], corrections


def _firm_ink(darkness: Grey, level: int, binarise: Binariser) -> Ink:
    even = cv2.bitwise_not(cv2.convertScaleAbs(darkness, alpha=FULL_INK_DARKNESS / level))
    # Hairlines count near a firm stroke. Further off, what is so faint is left over from a rule.
    is_firm = (darkness >= math.ceil(FIRM_STROKE_SHARE * level)).view(np.uint8)
    near_firm = cv2.dilate(is_firm, np.ones((2 * HAIRLINE_PX + 1, 2 * HAIRLINE_PX + 1), np.uint8))
    return Ink.from_mask(cv2.bitwise_and(binarise(even, WINDOW_PX), near_firm))


def _without_show_through(darkness: Grey, ink: Ink, full_ink: int) -> Grey | None:
    """None if there is none. Pencil is as faint, but it does not run through the pen's words."""
    shades = darkness[ink.y, ink.x]
    in_dark_stroke = (np.bincount(ink.stroke, shades >= FAINT_BELOW * full_ink) > 0)[ink.stroke]
    if np.mean(~in_dark_stroke) < LEAST_IN_FAINT_STROKES:
        return None
    reach = np.ones((2 * TANGLE_REACH_PX + 1,) * 2, np.uint8)
    darkest_near = cv2.dilate(darkness, reach)[ink.y, ink.x]
    if np.mean((darkest_near < FAINT_BELOW * full_ink) & in_dark_stroke) < LEAST_TANGLED:
        return None
    ghost = float(np.quantile(darkest_near[~in_dark_stroke], GHOST_QUANTILE))
    levels = np.arange(256)
    faded = levels * np.interp(levels, [share * ghost for share in FADE_RANGE], [0, 1])
    return cv2.LUT(darkness, faded.astype(np.uint8))


def _is_correction(pixels: Pixels, working: WorkingCopy, ink: Ink) -> Flags:
    paper = _paper_colours(pixels, working)
    sample = _redness(
        pixels, paper, working.to_page, ink.x[::RED_SAMPLE_EVERY].copy(), ink.y[::RED_SAMPLE_EVERY].copy()
    )
    if sample.max() <= RED_OVER_PAPER or np.mean(sample > REDDISH_OVER_PAPER) > MOST_RED_SHARE:
        return np.zeros(len(ink), bool)
    redness = _redness(pixels, paper, working.to_page, ink.x, ink.y)
    is_red = redness > RED_OVER_PAPER
    # The pale edges of a red stroke go with its middle.
    near_red: Grey = np.zeros_like(working.darkness)
    near_red[ink.y[is_red], ink.x[is_red]] = 1
    near_red = cv2.dilate(near_red, np.ones((2 * RED_EDGE_PX + 1, 2 * RED_EDGE_PX + 1), np.uint8))
    corrections: Flags = (near_red[ink.y, ink.x] > 0) & (redness > EDGE_RED_OVER_PAPER)
    return corrections


def _paper_colours(pixels: Pixels, working: WorkingCopy) -> Grey:
    """Measured all over the working copy, since a shadow under a lamp is as red as a pen."""
    height, width = working.darkness.shape
    samples = cv2.warpAffine(
        pixels,
        working.to_page * (PAPER_CELL_PX, PAPER_CELL_PX, 1),
        (width // PAPER_CELL_PX + 1, height // PAPER_CELL_PX + 1),
        flags=cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP,
        borderMode=cv2.BORDER_REPLICATE,
    )
    return cv2.medianBlur(samples, 5)


@kernel
def _redness(pixels: Pixels, paper: Pixels, to_page: Floats, xs: Integers, ys: Integers) -> Floats:
    redness = np.empty(len(xs), np.float32)
    for number in range(len(xs)):
        x, y = xs[number], ys[number]
        column = min(max(int(to_page[0, 0] * x + to_page[0, 1] * y + to_page[0, 2] + 0.5), 0), pixels.shape[1] - 1)
        row = min(max(int(to_page[1, 0] * x + to_page[1, 1] * y + to_page[1, 2] + 0.5), 0), pixels.shape[0] - 1)
        cell_x, cell_y = x // PAPER_CELL_PX, y // PAPER_CELL_PX
        blue = pixels[row, column, 0] / (paper[cell_y, cell_x, 0] + 1)
        green = pixels[row, column, 1] / (paper[cell_y, cell_x, 1] + 1)
        redness[number] = pixels[row, column, 2] / (paper[cell_y, cell_x, 2] + 1) - max(green, blue)
    return redness


def _is_desk_grain(grey: Grey, ink: Ink, strength: Floats) -> Flags:
    """For each stroke. `strength` is each pixel's darkness as a share of full ink."""
    samples = np.ascontiguousarray(grey[::GRAIN_STEP_PX, ::GRAIN_STEP_PX])
    cells = ink.y // GRAIN_STEP_PX, ink.x // GRAIN_STEP_PX
    light = without_strokes(samples, GRAIN_WINDOW_STEPS)[cells]
    is_dim: Flags = light < DIM_SHARE * np.median(light[::GRAIN_SAMPLE_EVERY])
    if is_dim.any():
        is_dim &= _lies_outside(ink, ~is_dim)
    if not is_dim.any():
        return np.zeros(len(ink.strokes.area), bool)
    roughness = 1 - cv2.medianBlur(samples, GRAIN_WINDOW_STEPS)[cells] / np.maximum(light, 1)
    is_rough = roughness > np.median(roughness[::GRAIN_SAMPLE_EVERY]) + ROUGHNESS_OVER_PAPER
    dim, rough, strong = (
        np.bincount(ink.stroke[flags], minlength=len(ink.strokes.area)) / ink.strokes.area
        for flags in (is_dim, is_dim & is_rough, is_dim & (strength > STRONG_INK_SHARE))
    )
    grain: Flags = (dim > 0.5) & ((rough > 0.5) | (strong < LEAST_STRONG_SHARE))
    return grain


def _lies_outside(ink: Ink, is_lit: Flags) -> Flags:
    """A desk lies round the writing, never within its bounds. A few lit specks do not widen them."""
    lit = np.flatnonzero(is_lit)[::GRAIN_SAMPLE_EVERY]
    (left, right), (top, bottom) = (np.quantile(axis[lit], (STRAY_SHARE, 1 - STRAY_SHARE)) for axis in (ink.x, ink.y))
    outside: Flags = (ink.x < left) | (ink.x > right) | (ink.y < top) | (ink.y > bottom)
    return outside


def _is_rule_dot(strokes: Extents) -> Flags:
    dots = np.flatnonzero((strokes.area > 0) & (strokes.height <= TALLEST_DOT_PX))
    dots = dots[np.argsort(strokes.left[dots], kind="stable")]
    rows = _chain(strokes.left[dots], strokes.right[dots], (strokes.top + strokes.bottom)[dots] / 2)
    found = np.zeros(len(strokes.area), bool)
    found[dots] = np.bincount(rows)[rows] >= FEWEST_RULE_DOTS
    return found


def _is_small_print(strokes: Extents) -> Flags:
    """Letters that are packed far more tightly than the handwriting's."""
    is_letter = strokes.height > TALLEST_DOT_PX
    if not is_letter.any():
        return is_letter
    rows = (strokes.top + strokes.bottom) // (2 * PRINT_CELL_PX)
    columns = (strokes.left + strokes.right) // (2 * PRINT_CELL_PX)
    letters = np.zeros((rows.max() + 1, columns.max() + 1), np.float32)
    np.add.at(letters, (rows[is_letter], columns[is_letter]), 1)
    crowd = cv2.boxFilter(letters, -1, PRINT_WINDOW_CELLS, normalize=False, borderType=cv2.BORDER_CONSTANT)
    # Counted by ink, since print may have most of a page's letters.
    usual = np.quantile(crowd[rows, columns], 0.5, weights=strokes.area, method="inverted_cdf")
    is_crowded = (crowd >= max(FEWEST_PRINT_LETTERS, PRINT_CROWDING * usual)).view(np.uint8)
    in_crowd = is_letter & (is_crowded[rows, columns] > 0)
    if not in_crowd.any():
        return in_crowd
    block = cv2.dilate(is_crowded, np.ones((PRINT_WINDOW_CELLS[1], 2 * PRINT_WINDOW_CELLS[0] + 1), np.uint8))
    tallest = min(TALLEST_PRINT_PX, PRINT_HEIGHT_RANGE * np.median(strokes.height[in_crowd]))
    found: Flags = (block[rows, columns] > 0) & (strokes.height <= tallest)
    return found


@kernel
def _chain(left: Integers, right: Integers, middle: Floats) -> Integers:
    """Number the level rows of dots, which come from left to right."""
    rows = np.arange(len(left))
    for dot in range(len(left)):
        for later in range(dot + 1, len(left)):
            if left[later] > right[dot] + WIDEST_DOT_GAP_PX:
                break
            if abs(middle[later] - middle[dot]) <= DOT_WOBBLE_PX:
                rows[later] = rows[dot]
    return rows
