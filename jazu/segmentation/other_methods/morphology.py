"""Morphology and contours: smear letters together, drop the tiniest and largest shapes, and group the rest into
lines by their centres of mass."""

import cv2
import numpy as np

from jazu.segmentation.arrays import Grey
from jazu.segmentation.cleaning.sheet import PITCH
from jazu.segmentation.ink import Ink, members_of

SMEAR_PX = (PITCH // 12, PITCH // 4)  # height and width: shapes this near are merged
FEWEST_PIXELS = 0.01 * PITCH**2
TALLEST_PX = 2.5 * PITCH
LINE_STEP_PX = 0.5 * PITCH  # between the centres of two neighbouring words


def find_words(column: Ink) -> list[list[Ink]]:
    mask: Grey = np.zeros((column.box.bottom, column.box.right), np.uint8)
    mask[column.y, column.x] = 1
    _, shapes = cv2.connectedComponents(cv2.dilate(mask, np.ones(SMEAR_PX, np.uint8)))
    words = [column[members] for members in members_of(shapes[column.y, column.x].astype(int))]
    return _group_into_lines([word for word in words if len(word) >= FEWEST_PIXELS and word.box.height <= TALLEST_PX])


def _group_into_lines(words: list[Ink]) -> list[list[Ink]]:
    lines: list[list[Ink]] = []
    heights: list[float] = []
    for word in sorted(words, key=lambda word: word.box.x):
        centre = float(word.y.mean())
        steps = np.abs(np.array(heights) - centre)
        if lines and steps.min() <= LINE_STEP_PX:
            nearest = int(steps.argmin())
            lines[nearest].append(word)
            heights[nearest] = (heights[nearest] + centre) / 2
        else:
            lines.append([word])
            heights.append(centre)
    return [lines[number] for number in np.argsort(heights)]
