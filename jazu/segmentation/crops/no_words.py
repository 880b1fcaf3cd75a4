"""Which crops are no words? Formulas, stamps and drawings read badly, and so do their neighbours."""

import re

import numpy as np

from jazu.segmentation.cleaning.sheet import PITCH
from jazu.segmentation.ink import Ink
from jazu.segmentation.reading import InkReader, Reading
from jazu.segmentation.words.read_gaps import LIST_MARK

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

SMALLEST_CIRCLE_PX = 0.55 * PITCH
CIRCLE_ASPECT = 1.5
RING_RADII = (0.75, 1.15)
RING_SECTORS, LEAST_RING_SECTORS = 16, 15
INNER_RADIUS, INNER_SHARE_RANGE = 0.55, (0.12, 0.4)
MOST_CORNER_SHARE = 0.03


def even_cost(readings: list[Reading]) -> float:
    good = float(np.quantile([reading.cost for reading in readings], GOOD_CROPS_QUANTILE))
    return max(LEAST_EVEN_COST, good + COST_OVER_GOOD_CROPS)


def no_words_in(line: list[Ink], read: InkReader, even: float) -> list[bool]:
    """A short word or a number may read as badly as a formula does, so among words it is kept."""
    readings = list(map(read, line))
    if len(line) == 1 and PAGE_NUMBER.fullmatch(readings[0].text):
        return [is_circled(line[0])]
    evidence = [reading.cost - even + SIGN_WEIGHT * (1 - reading.letter_share) for reading in readings]
    found = _likeliest_states(np.clip(evidence, *EVIDENCE_RANGE).tolist())
    found[0] |= len(line) > 1 and bool(LIST_MARK.fullmatch(readings[0].text))
    return [is_no_word or is_circled(ink) for is_no_word, ink in zip(found, line, strict=True)]


def _likeliest_states(evidence: list[float]) -> list[bool]:
    """Viterbi's algorithm, with True for no word."""
    paths = [(0.0, [False]), (evidence[0] - WORDLESS_LINE_COST, [True])]
    for odds in evidence[1:]:
        paths = [
            max((score + state * odds - CHANGE_COST * (path[-1] != state), [*path, state]) for score, path in paths)
            for state in (False, True)
        ]
    return max(paths)[1]


def is_circled(ink: Ink) -> bool:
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
