"""Lets the recognizer and the spelling model decide the gaps that their width leaves in doubt."""

import math
import re

import numpy as np

from jazu.segmentation.reading import InkReader, column_at, place_in
from jazu.segmentation.words.spacing import SpacedLine

# The log odds that a gap is a space are a weighted sum of these signs.
BIAS = 2.4
STRENGTH_WEIGHT = 6.2  # of its log
STOP_WEIGHT = 1.5
SPACE_WEIGHT = 0.43  # of the log chance that the network reads a space there
PARTED_WEIGHT = 0.4  # of the gain from parting the one reading there
APART_WEIGHT = 0.22  # of the gain from reading each side alone
# In a language that no spelling model knows, only so much evidence mends more gaps than it spoils.
ODDS_IN_OTHER_LANGUAGE = 2.0
LEAST_LOG_CHANCE = -12.0
MOST_GAIN = 8.0
# A gap is not read if its width alone gives so much more than is needed to keep it as it is, as a space or as none.
SURE_BY_WIDTH = {True: 2.3, False: 4.3}
# Nor are the dearer signs asked for beyond these.
SURE_LOG_ODDS = (3.0, 1.5)
FEWEST_PIXELS = 25

HIDDEN_SPACE_CHANCE = 0.4
HIDDEN_SPACE_WIDTH = 0.65
HIDDEN_SPACE_REACH_BODIES = 0.8
LIST_MARK = re.compile(r"\d{1,2}[.)]+|\w\)")
LONGEST_LIST_MARK_BODIES = 4.0


def with_gaps_read(line: SpacedLine, read: InkReader) -> SpacedLine:
    """The gap whose reading most contradicts its state is turned over first, and none twice."""
    for first, last in reversed(line.spans()) if read.knows_language else ():
        line = _with_hidden_space(line, first, last, read)
    needed = 0.0 if read.knows_language else ODDS_IN_OTHER_LANGUAGE
    open_gaps, known = set(range(len(line.widths))), dict[tuple[int, int, int], float]()

    def contradiction(gap: int) -> float:
        if (key := (gap, *line.reach_of(gap))) not in known:
            known[key] = _odds_of_change(line, gap, read, needed)
        return known[key]

    while open_gaps and contradiction(gap := max(open_gaps, key=contradiction)) > 0:
        open_gaps.remove(gap)
        line = line.flipped(gap)
    return _with_list_mark_freed(line, read)


def _odds_of_change(line: SpacedLine, gap: int, read: InkReader, needed: float) -> float:
    """The log odds that the gap is not what it is now, less those that are needed."""
    is_space = bool(line.is_space[gap])
    sign = -1 if is_space else 1
    by_width = STRENGTH_WEIGHT * math.log(line.strength_of(gap) + 1e-9) + STOP_WEIGHT * bool(line.has_stop[gap])
    if (odds := sign * by_width - needed) < -SURE_BY_WIDTH[is_space]:
        return odds
    first, last = line.reach_of(gap)
    left, right, both = line.ink_of(first, gap), line.ink_of(gap + 1, last), line.ink_of(first, last)
    if min(len(left), len(right)) < FEWEST_PIXELS:
        return -math.inf
    together, place = read(both), place_in(both, line.places[gap])
    odds += sign * (BIAS + SPACE_WEIGHT * max(together.log_chance_of_space(place), LEAST_LOG_CHANCE))
    if abs(odds) < SURE_LOG_ODDS[0]:
        odds += sign * PARTED_WEIGHT * _limited(together.score_apart(place) - together.score)
    if abs(odds) < SURE_LOG_ODDS[1]:
        odds += sign * APART_WEIGHT * _limited(read(left).score + read(right).score - together.score)
    return odds


def _limited(gain: float) -> float:
    return min(max(gain, -MOST_GAIN), MOST_GAIN)


def _with_hidden_space(line: SpacedLine, first: int, last: int, read: InkReader) -> SpacedLine:
    """Where the network reads a space and the search found no gap, one is opened at the thinnest ink."""
    if len(word := line.ink_of(first, last)) < 2 * FEWEST_PIXELS:
        return line
    place, chance = read(word).likeliest_space()
    column, reach = column_at(word, place), HIDDEN_SPACE_REACH_BODIES * line.hand.body
    if chance < HIDDEN_SPACE_CHANCE or (np.abs(line.places - column) <= reach).any():
        return line
    columns, along = np.arange(round(column - reach), round(column + reach) + 1), line.line.along(line.hand.slant)
    crossed = np.count_nonzero(np.abs(along - columns[:, None]) <= 1, axis=1) + np.abs(columns - column) / reach
    return line.with_gap_at(float(columns[crossed.argmin()]), HIDDEN_SPACE_WIDTH)


def _with_list_mark_freed(line: SpacedLine, read: InkReader) -> SpacedLine:
    """Such as "1)", "12." or "а)" before a line's first word, however near."""
    _, last = line.spans()[0]
    for gap in range(last):
        mark, rest = line.ink_of(0, gap), line.ink_of(gap + 1, last)
        if min(len(mark), len(rest)) < FEWEST_PIXELS or mark.box.width > LONGEST_LIST_MARK_BODIES * line.hand.body:
            continue
        is_marked = LIST_MARK.fullmatch(read(mark).text) and read(rest).text[:2].isalpha()
        if is_marked and read(mark).score + read(rest).score > read(line.ink_of(0, last)).score - MOST_GAIN / 2:
            return line.flipped(gap)
    return line
