"""Takes the paper out of a picture: its light and colour, and whatever is long and straight on it.

Ruling, squares, margins, underlines and the edges of the page all count as rules.
"""

import cv2
import numpy as np

from jazu.segmentation.ink import Grey

# Paper:
PAPER_SHRINK = 4  # light changes slowly, so the paper is estimated on a smaller copy
DIMMEST_PAPER_SHARE = 0.4  # of the page's light parts; anything dimmer is the desk or the scanner's lid
FAINTEST_INK = 24  # darkness, of 255
INK_OVER_GRAIN = 4  # ink is at least so many times as dark as the paper's own grain
FULL_INK_QUANTILE = 0.8
SAMPLE_PIXELS = 250_000

# Rules:
RULE_CELL_PX = 4  # rules are sought on a copy squeezed along their direction, which also bridges dotted ones
STEEPEST_ROW_RULE = 0.12  # rise over run, after deskewing: a photographed notebook bends towards its fold
STEEPEST_COLUMN_RULE = 0.22  # margins converge in a photo taken from the front
RISE_STEP_PX = 2  # between the slopes tried, over the length of the shortest rule
RULE_UNEVENNESS = 1.5  # a rule is up to this much darker than its faintest stretch
CROSSING_PX = 7  # a stroke is mended across a rule thinner than this


def darkness_of(grey: Grey, widest_stroke: int) -> Grey:
    """The share of the paper's light that each pixel takes away: 0 for paper, 255 for black."""
    height, width = grey.shape
    small = cv2.resize(grey, (-(-width // PAPER_SHRINK), -(-height // PAPER_SHRINK)), interpolation=cv2.INTER_LINEAR)
    side = max(3, widest_stroke // PAPER_SHRINK) | 1
    small = without_strokes(small, side)
    is_desk = small < DIMMEST_PAPER_SHARE * quantile_of(small, 0.9)
    small[cv2.dilate(is_desk.view(np.uint8), np.ones((3, 3), np.uint8)) > 0] = 0
    paper = cv2.resize(small, (width, height), interpolation=cv2.INTER_LINEAR)
    return cv2.divide(cv2.subtract(paper, grey), paper, scale=255)


def without_strokes(grey: Grey, side: int) -> Grey:
    """Fill whatever is dark and narrower than `side`. What runs along the picture's edge may be wider than it looks."""
    padded = cv2.copyMakeBorder(grey, side, side, side, side, cv2.BORDER_REPLICATE)
    return cv2.morphologyEx(padded, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))[side:-side, side:-side].copy()


def full_ink(darkness: Grey) -> int | None:
    """The darkness in the middle of this page's strokes, or None for a blank page."""
    floor = max(FAINTEST_INK, INK_OVER_GRAIN * quantile_of(darkness, 0.5))
    if floor >= darkness.max():
        return None
    # The second pass leaves out what is faint beside this pen, such as writing that shows through.
    first_guess = quantile_of(darkness, FULL_INK_QUANTILE, floor)
    return quantile_of(darkness, FULL_INK_QUANTILE, max(floor, first_guess // 3))


def quantile_of(grey: Grey, share: float, floor: int = 0) -> int:
    """The level under which lies this share of the pixels that reach `floor`."""
    counts = np.cumsum(
        cv2.calcHist([grey[:: 1 + grey.size // SAMPLE_PIXELS]], [0], None, [256], [0, 256]).ravel()[floor:]
    )
    return floor + int(np.searchsorted(counts, share * counts[-1]))


def erase_rules(darkness: Grey, shortest: int) -> Grey:
    """Take away rules of at least `shortest` pixels, and keep the strokes that cross them."""
    row_rules = _rule_darkness(darkness, shortest, STEEPEST_ROW_RULE)
    column_rules = cv2.transpose(_rule_darkness(cv2.transpose(darkness), shortest, STEEPEST_COLUMN_RULE))
    rules = cv2.max(row_rules, column_rules)
    rest = cv2.addWeighted(darkness, 1, rules, -RULE_UNEVENNESS, 0)
    # What is clearly darker than the rule under it is a stroke, and keeps all of its darkness.
    rest = cv2.min(darkness, cv2.add(rest, rest))
    mended = cv2.morphologyEx(rest, cv2.MORPH_CLOSE, np.ones((CROSSING_PX, 1), np.uint8))
    return cv2.min(darkness, mended)


def _rule_darkness(darkness: Grey, shortest: int, steepest: float) -> Grey:
    """For each pixel, the darkness kept up by the best straight, roughly level run through it."""
    height, width = darkness.shape
    cells = max(2, shortest // RULE_CELL_PX)
    if width < cells * RULE_CELL_PX:
        return np.zeros_like(darkness)
    thick = cv2.dilate(darkness, np.ones((3, 1), np.uint8))
    squeezed = cv2.resize(
        cv2.blur(thick, (RULE_CELL_PX - 1, 1)), (width // RULE_CELL_PX, height), interpolation=cv2.INTER_LINEAR
    )
    rules = np.zeros_like(squeezed)
    steps = round(steepest * shortest / RISE_STEP_PX)
    for rise in range(-steps * RISE_STEP_PX, steps * RISE_STEP_PX + 1, RISE_STEP_PX):
        cv2.max(rules, _open_along(squeezed, cells, rise), dst=rules)
    return cv2.resize(cv2.dilate(rules, np.ones((1, 3), np.uint8)), (width, height), interpolation=cv2.INTER_LINEAR)


def _open_along(image: Grey, length: int, rise: int) -> Grey:
    """Morphological opening by a sloping segment, in a logarithmic number of passes over flat memory."""
    height, width = image.shape
    margin = abs(rise) + 2
    padded = cv2.copyMakeBorder(image, margin, margin, 0, 1, cv2.BORDER_CONSTANT, value=0)
    flat, spare = padded.ravel(), np.zeros(padded.size, np.uint8)
    shifts, covered = [], 1
    while covered < length:
        step = min(covered, length - covered)
        shifts.append(abs(round(rise * step / length) * (width + 1) + step))
        covered += step
    for shift in shifts:
        np.minimum(flat[:-shift], flat[shift:], out=spare[:-shift])
        spare[-shift:] = 0
        flat, spare = spare, flat
    for shift in shifts:
        np.maximum(flat[shift:], flat[:-shift], out=spare[shift:])
        spare[:shift] = flat[:shift]
        flat, spare = spare, flat
    return flat.reshape(padded.shape)[margin : margin + height, :width]
