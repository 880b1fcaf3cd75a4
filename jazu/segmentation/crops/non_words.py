"""Keeps from volunteers what is no word.

Debris is known by its shape, and dropped: specks, blots and the page's edges. The rest is only set aside. Formulas,
stamps and drawings read badly, and so do their neighbours; print is more regular than any hand.
"""

import re

import numpy as np

from jazu.kernels import kernel
from jazu.segmentation.geometry import Box
from jazu.segmentation.ink import Flags, Floats, Ink, Integers, extents_of, measure_groups
from jazu.segmentation.reading import InkReader
from jazu.segmentation.words.read_gaps import LIST_MARK
from jazu.segmentation.working_copy import PITCH, WorkingCopy

# Debris:
LOWEST_WORD_PX = 0.13 * PITCH
LONGEST_WORD_PX = 14 * PITCH
LEAST_WORD_PIXELS = 0.012 * PITCH**2
LEAST_LINE_PIXELS = 0.05 * PITCH**2
SMALLEST_BLOT_PX = 0.2 * PITCH
BLOT_FILL = 0.66  # of its box; no letter is so solid
BAR_FILL, BAR_LENGTH = 0.85, 3  # width over height; a long word without tall letters fills its box well too
SHORTEST_EDGE_PX = 0.8 * PITCH
EDGE_SLENDERNESS = 5  # height over width
RIM_PX = 0.25 * PITCH
WIDEST_CLUTTER_PX = 1.6 * PITCH
SMALLEST_WHOLE_PAGE_PX = 8 * PITCH  # a smaller picture may be trimmed right to its writing
LETTER_PIXELS = 0.012 * PITCH**2
MARK_REACH_ALONG_PX = 0.35 * PITCH  # of a dot or a comma from its word's letters
MARK_REACH_ACROSS_PX = 0.25 * PITCH

# Bad readings:
FEWEST_CROPS_TO_COMPARE = 10
# A crop is as likely a word as not at this reading cost: so much above that of the page's better crops.
GOOD_CROPS_QUANTILE = 0.3
COST_OVER_GOOD_CROPS = 2.3
LEAST_EVEN_COST = 4.6
SIGN_WEIGHT = 1.0  # of the share of its characters that are no letters
EVIDENCE_RANGE = (-4.0, 2.5)  # log odds that one crop may give
# Log odds against a change between words and no words along a line, and against a line with no word.
CHANGE_COST = 2.6
WORDLESS_LINE_COST = 0.6
PAGE_NUMBER = re.compile(r"\d{2,4}\.?")

# Circled signs:
SMALLEST_CIRCLE_PX = 0.55 * PITCH
CIRCLE_ASPECT = 1.5
RING_RADII = (0.75, 1.15)
RING_SECTORS, LEAST_RING_SECTORS = 16, 15
INNER_RADIUS, INNER_SHARE_RANGE = 0.55, (0.12, 0.4)
MOST_CORNER_SHARE = 0.03

# Print:
FEWEST_LETTERS = 8
LOWEST_LETTER_PX = 5
PRINT_SLOPES = np.linspace(-0.05, 0.05, 81)
LEVEL_PX = 1.2  # edges within so much of each other are on one level
LEAST_ON_BASELINE = 0.75
LEAST_AT_TWO_HEIGHTS = 0.85


def without_specks_and_blots(lines: list[list[Ink]]) -> list[list[Ink]]:
    lines = [[word for word in map(_without_strays, line) if _could_be_word(word)] for line in lines]
    inks = [sum(map(len, line)) for line in lines]
    return [line for line, ink in zip(lines, inks, strict=True) if line and ink >= min(LEAST_LINE_PIXELS, max(inks))]


def is_edge_clutter(line: list[Ink], working: WorkingCopy, page: Box) -> bool:
    """Whether a line is only a scrap at the rim of the picture, such as a torn corner or something on the desk."""
    if sum(word.box.width for word in line) > WIDEST_CLUTTER_PX:
        return False
    if min(page.width, page.height) < SMALLEST_WHOLE_PAGE_PX * working.step:
        return False
    inner = page.grown(-round(RIM_PX * working.step))
    return all(box.within(inner) != box for box in map(working.box_on_page, line))


def _without_strays(word: Ink) -> Ink:
    is_near = _is_near_letters(word.x, word.y, word.stroke)
    return word if is_near.all() else word[is_near]


def _could_be_word(word: Ink) -> bool:
    box = word.box
    if len(word) < LEAST_WORD_PIXELS or box.height < LOWEST_WORD_PX or box.width > LONGEST_WORD_PX:
        return False
    fill = BAR_FILL if box.width > BAR_LENGTH * box.height else BLOT_FILL
    is_blot = min(box.width, box.height) >= SMALLEST_BLOT_PX and len(word) >= fill * box.width * box.height
    is_edge = box.height >= SHORTEST_EDGE_PX and box.height >= EDGE_SLENDERNESS * box.width
    return not is_blot and not is_edge


@kernel
def _is_near_letters(x: Integers, y: Integers, stroke: Integers) -> Flags:
    stroke = stroke - stroke.min()
    left, top, right, bottom, area = measure_groups(x, y, stroke, stroke.max() + 1)
    is_letter = (area >= LETTER_PIXELS) & (np.minimum(bottom - top, 3 * (right - left)) >= LOWEST_WORD_PX)
    is_letter[area.argmax()] = True
    is_near = (
        (right >= left[is_letter].min() - MARK_REACH_ALONG_PX)
        & (left <= right[is_letter].max() + MARK_REACH_ALONG_PX)
        & (bottom >= top[is_letter].min() - MARK_REACH_ACROSS_PX)
        & (top <= bottom[is_letter].max() + MARK_REACH_ACROSS_PX / 2)
    )
    near: Flags = is_near[stroke]
    return near


def find_non_words(lines: list[list[Ink]], read: InkReader) -> list[list[bool]] | None:
    """A flag for each crop, or None if there are too few to tell."""
    if sum(map(len, lines)) < FEWEST_CROPS_TO_COMPARE:
        return None
    good = float(np.quantile([read(word).cost for line in lines for word in line], GOOD_CROPS_QUANTILE))
    even = max(LEAST_EVEN_COST, good + COST_OVER_GOOD_CROPS)
    return [[True] * len(line) if _is_printed(line) else _non_words_in(line, read, even) for line in lines]


def _non_words_in(line: list[Ink], read: InkReader, even: float) -> list[bool]:
    """A short word or a number may read as badly as a formula does, so among words it is kept."""
    readings = list(map(read, line))
    if len(line) == 1 and PAGE_NUMBER.fullmatch(readings[0].text):
        return [_is_circled(line[0])]
    evidence = [reading.cost - even + SIGN_WEIGHT * (1 - reading.letter_share) for reading in readings]
    found = _likeliest_states(np.clip(evidence, *EVIDENCE_RANGE).tolist())
    found[0] |= len(line) > 1 and bool(LIST_MARK.fullmatch(readings[0].text))
    return [is_non_word or _is_circled(ink) for is_non_word, ink in zip(found, line, strict=True)]


def _likeliest_states(evidence: list[float]) -> list[bool]:
    """Viterbi's algorithm, with True for no word."""
    paths = [(0.0, [False]), (evidence[0] - WORDLESS_LINE_COST, [True])]
    for odds in evidence[1:]:
        paths = [
            max((score + state * odds - CHANGE_COST * (path[-1] != state), [*path, state]) for score, path in paths)
            for state in (False, True)
        ]
    return max(paths)[1]


def _is_circled(ink: Ink) -> bool:
    """A ring with something inside it, and nothing outside."""
    box = ink.box
    if min(box.width, box.height) < max(SMALLEST_CIRCLE_PX, max(box.width, box.height) / CIRCLE_ASPECT):
        return False
    places = (2 * (ink.x + 0.5 - box.x) / box.width - 1) + 1j * (2 * (ink.y + 0.5 - box.y) / box.height - 1)
    radii = np.abs(places)
    on_ring = places[(radii >= RING_RADII[0]) & (radii <= RING_RADII[1])]
    sectors = np.unique(np.floor(np.angle(on_ring) / (2 * np.pi) * RING_SECTORS) % RING_SECTORS)
    has_content = INNER_SHARE_RANGE[0] <= np.mean(radii < INNER_RADIUS) <= INNER_SHARE_RANGE[1]
    return bool(
        len(sectors) >= LEAST_RING_SECTORS and has_content and np.mean(radii > RING_RADII[1]) <= MOST_CORNER_SHARE
    )


def _is_printed(line: list[Ink]) -> bool:
    """Printed letters stand on a straight line, and reach one of two heights."""
    x, y, stroke = (np.concatenate(parts) for parts in zip(*((ink.x, ink.y, ink.stroke) for ink in line), strict=True))
    strokes = extents_of(x, y, stroke - stroke.min())
    is_letter = strokes.height >= LOWEST_LETTER_PX
    if np.count_nonzero(is_letter) < FEWEST_LETTERS:
        return False
    across = ((strokes.left + strokes.right) / 2)[is_letter]
    bottoms = strokes.bottom[is_letter] - PRINT_SLOPES[:, None] * across
    counts = (np.abs(bottoms - np.median(bottoms, axis=1, keepdims=True)) <= LEVEL_PX / 2 + 0.1).mean(axis=1)
    tops = strokes.top[is_letter] - PRINT_SLOPES[counts.argmax()] * across
    others = _off_fullest_level(_off_fullest_level(tops))
    return bool(counts.max() >= LEAST_ON_BASELINE and 1 - len(others) / len(tops) >= LEAST_AT_TWO_HEIGHTS)


def _off_fullest_level(heights: Floats) -> Floats:
    if not len(heights):
        return heights
    on_level = (heights >= heights[:, None]) & (heights <= heights[:, None] + LEVEL_PX)
    others: Floats = heights[~on_level[on_level.sum(axis=1).argmax()]]
    return others
