"""Erases what is long and straight: ruling, squares, margins, underlines and the edges of the page."""

import cv2
import numpy as np

from jazu.segmentation.arrays import Grey

CELL_PX = 4  # rules are sought on a copy squeezed along their direction, which also bridges dotted ones
STEEPEST_ROW_RULE = 0.12  # rise over run, after deskewing: a photographed notebook bends towards its fold
STEEPEST_COLUMN_RULE = 0.22  # margins converge in a photo taken from the front
RISE_STEP_PX = 2  # between the slopes tried, over the length of the shortest rule
RULE_UNEVENNESS = 1.5  # a rule is up to this much darker than its faintest stretch
CROSSING_PX = 7  # a stroke is mended across a rule thinner than this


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
    cells = max(2, shortest // CELL_PX)
    if width < cells * CELL_PX:
        return np.zeros_like(darkness)
    thick = cv2.dilate(darkness, np.ones((3, 1), np.uint8))
    squeezed = cv2.resize(cv2.blur(thick, (CELL_PX - 1, 1)), (width // CELL_PX, height), interpolation=cv2.INTER_LINEAR)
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
