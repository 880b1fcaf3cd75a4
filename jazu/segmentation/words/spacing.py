"""Decides which gaps are spaces between words, by the habits of the page's own writer.

Widths here are in heights of small letters. So is ink, as the length of the stroke that it would make.
"""

from dataclasses import dataclass, replace

import numpy as np

from jazu.kernels import kernel
from jazu.segmentation.genetic_search import Search, evolve_cut
from jazu.segmentation.ink import Flags, Floats, Ink, Integers, members_of
from jazu.segmentation.lines import CutLine, cut_lines
from jazu.segmentation.words.handwriting import HandwritingMetrics, measure_handwriting, without_dashes
from jazu.segmentation.words.pieces import Gaps, Pieces, cut_pieces

THINNESS_WEIGHT = 0.19
CLEARANCE_WEIGHT = 0.78
# A mark takes up room of its own, and the last two tie words together.
STOP_FACTOR = 0.9
HYPHEN_FACTOR = 0.6
APOSTROPHE_FACTOR = 0.75

NARROWEST_COUNTED_GAP = 0.25  # narrower ones are breaks in a stroke
WIDEST_COUNTED_SPACES = 1.6  # times a middling space; wider gaps are indents and table cells
USUAL_WORD_INK = 18.0
SHORT_WORD_INK = 8.0
WORD_LENGTH_POWER = 0.5
EVENING_POWER = 0.6  # spaces vary more than the gaps between letters; this power evens their spreads
SPACE_FACTOR = 0.92  # of the split, which tends to lie a little high
NARROWEST_SPACE_RANGE = (0.55, 1.9)
USUAL_NARROWEST_SPACE = 1.1
FEW_WORDS = 3  # with fewer, the usual value counts for more than the page's own
WIDEST_LETTER_GAP = 1.2  # if even the narrower gaps are wider on average, the hand is fully joined
LINE_POWER = 0.3  # how closely a line's threshold follows that line's own spaces
FEWEST_LINE_SPACES = 4

# A scrap needs a wider gap than a word does to stand alone.
SCRAP_INK = 1.2
GREATEST_SCRAP_FACTOR = 1.6
# So do the neighbours of loosely written letters, such as figures.
USUAL_LOOSENESS = 0.6
LEAST_LOOSENESS = 0.2
LOOSENESS_POWER = 0.08
# A gap in what would be a very long word needs less, but never under this share of the threshold.
LONG_WORD_INK = 42.0
HOPELESS_WIDTH = 0.5


@dataclass(frozen=True)
class SpacedLine:
    """A line in pieces, and which gaps are spaces. Gap `n` lies between the pieces `n` and `n + 1`."""

    line: CutLine
    hand: HandwritingMetrics
    piece: Integers  # for each pixel
    places: Floats  # where each gap crosses the line's centre
    has_stop: Flags
    widths: Floats  # 1 is just enough for a space
    inks: Floats  # of each piece
    is_space: Flags

    def words(self) -> list[Ink]:
        word_of_piece = np.concatenate([[0], np.cumsum(self.is_space)])
        return [self.line.ink[members] for members in members_of(word_of_piece[self.piece])]

    def ink_of(self, first: int, last: int) -> Ink:
        return self.line.ink[(self.piece >= first) & (self.piece <= last)]

    def spans(self) -> list[tuple[int, int]]:
        """The first and the last piece of each word."""
        spaces = np.flatnonzero(self.is_space).tolist()
        return list(zip([0, *(gap + 1 for gap in spaces)], [*spaces, len(self.is_space)], strict=True))

    def reach_of(self, gap: int) -> tuple[int, int]:
        """The first and the last piece of the word that the gap lies in, or would lie in if it were no space."""
        spaces = np.flatnonzero(self.is_space)
        return int(spaces[spaces < gap].max(initial=-1)) + 1, int(spaces[spaces > gap].min(initial=len(self.is_space)))

    def strength_of(self, gap: int) -> float:
        """Its width, over what a space between these neighbours needs."""
        first, last = self.reach_of(gap)
        return float(self.widths[gap] / _width_needed(self.widths, self.inks, first, gap, last))

    def flipped(self, gap: int) -> "SpacedLine":
        return replace(self, is_space=self.is_space ^ (np.arange(len(self.is_space)) == gap))

    def with_gap_at(self, place: float, width: float) -> "SpacedLine":
        """Cut through a piece, along the slant."""
        gap = int(np.searchsorted(self.places, place))
        is_right = (self.piece == gap) & (self.line.along(self.hand.slant) > place)
        share = float(is_right.sum()) / max(1.0, float((self.piece == gap).sum()))
        inks = np.insert(self.inks, gap + 1, share * self.inks[gap])
        inks[gap] *= 1 - share
        return replace(
            self,
            piece=self.piece + ((self.piece > gap) | is_right),
            places=np.insert(self.places, gap, place),
            has_stop=np.insert(self.has_stop, gap, False),
            widths=np.insert(self.widths, gap, width),
            inks=inks,
            is_space=np.insert(self.is_space, gap, False),
        )


def find_spaced_lines(column: Ink, search: Search = evolve_cut, *, keeps_dashes: bool = True) -> list[SpacedLine]:
    lines = cut_lines(column, search)
    if not lines:
        return []
    hand = measure_handwriting(lines)
    lines = [line if keeps_dashes else without_dashes(line, hand) for line in lines]
    pieces = [cut_pieces(line, hand, search) for line in lines]
    return [
        SpacedLine(line, hand, cut.piece, cut.gaps.middle, cut.gaps.has_stop, widths, inks, _find_spaces(widths, inks))
        for line, cut, (widths, inks) in zip(lines, pieces, _relative_widths(pieces, hand), strict=True)
    ]


def _relative_widths(lines: list[Pieces], hand: HandwritingMetrics) -> list[tuple[Floats, Floats]]:
    """For each line, its gaps' widths over that of its narrowest space, and its pieces' ink."""
    widths = [_widths(line.gaps) / hand.body for line in lines]
    inks = [line.ink / (hand.body * hand.pen) for line in lines]
    every_width = np.concatenate(widths)
    threshold = narrowest_space(every_width, sum(ink.sum() for ink in inks))
    page_spaces = every_width[every_width >= threshold]
    usual_space = np.median(page_spaces) if len(page_spaces) else threshold
    measured: list[tuple[Floats, Floats]] = []
    for width, ink in zip(widths, inks, strict=True):
        own = width[width >= threshold]
        stretch = (np.median(own) / usual_space) ** LINE_POWER if len(own) >= FEWEST_LINE_SPACES else 1
        measured.append((width / (SPACE_FACTOR * threshold * stretch), ink))
    return measured


def narrowest_space(widths: Floats, ink: float) -> float:
    """Otsu's split of the gaps into those within words and those between them."""
    values = np.sort(widths[widths >= NARROWEST_COUNTED_GAP])
    if len(values) < 2:
        return USUAL_NARROWEST_SPACE
    # The amount of ink tells roughly how many spaces there are, and so how wide a middling one is.
    middling_space = values[-min(len(values), 1 + int(ink / USUAL_WORD_INK / 2))]
    values = np.minimum(values, WIDEST_COUNTED_SPACES * middling_space) ** EVENING_POWER
    counts = np.arange(1, len(values))
    totals = np.cumsum(values)[:-1]
    narrow, wide = totals / counts, (values.sum() - totals) / counts[::-1]
    best = np.argmax(counts * counts[::-1] * (wide - narrow) ** 2)
    if narrow[best] > WIDEST_LETTER_GAP**EVENING_POWER:
        return WIDEST_LETTER_GAP
    split = np.clip(((narrow[best] + wide[best]) / 2) ** (1 / EVENING_POWER), *NARROWEST_SPACE_RANGE)
    word_ink = max(ink, 1) / (1 + np.sum(widths >= split))
    if word_ink > USUAL_WORD_INK:  # a joined hand has so few gaps within words that the split falls among its spaces
        split *= (USUAL_WORD_INK / word_ink) ** WORD_LENGTH_POWER
    elif word_ink < SHORT_WORD_INK:  # and a list of single words has no spaces at all
        split = max(split, USUAL_NARROWEST_SPACE)
    return float(np.average([split, USUAL_NARROWEST_SPACE], weights=[(ink / USUAL_WORD_INK) ** 2, FEW_WORDS**2]))


def _widths(gaps: Gaps) -> Floats:
    widths: Floats = CLEARANCE_WEIGHT * gaps.clearance + THINNESS_WEIGHT * gaps.thinness
    widths[gaps.has_stop] *= STOP_FACTOR
    widths[gaps.has_hyphen] *= HYPHEN_FACTOR
    widths[gaps.has_apostrophe] *= APOSTROPHE_FACTOR
    return widths


@kernel
def _find_spaces(widths: Floats, ink: Floats) -> Flags:
    """Close the least convincing gap until all that are left are spaces. A width of 1 is just enough."""
    is_space = widths >= HOPELESS_WIDTH
    while True:
        weakest, least, first = -1, 1.0, 0
        for gap in range(len(widths)):
            if not is_space[gap]:
                continue
            last = gap + 1
            while last < len(widths) and not is_space[last]:
                last += 1
            strength = widths[gap] / _width_needed(widths, ink, first, gap, last)
            if strength < least:
                weakest, least = gap, strength
            first = gap + 1
        if weakest < 0:
            return is_space
        is_space[weakest] = False


@kernel
def _width_needed(widths: Floats, ink: Floats, first: int, gap: int, last: int) -> float:
    """For the gap between the word that starts with the piece `first` and the one that ends with the piece `last`."""
    left, right, looseness = 0.0, 0.0, LEAST_LOOSENESS
    for piece in range(first, gap):
        left += ink[piece]
        looseness = max(looseness, min(widths[piece], 1.0))
    for piece in range(gap + 1, last):
        right += ink[piece]
        looseness = max(looseness, min(widths[piece], 1.0))
    left, right = left + ink[gap], right + ink[last]
    needed: float = (looseness / USUAL_LOOSENESS) ** LOOSENESS_POWER
    needed *= min(GREATEST_SCRAP_FACTOR, 1 + (SCRAP_INK / max(min(left, right), 1e-6)) ** 2)
    needed *= (LONG_WORD_INK / max(LONG_WORD_INK, left + right)) ** 0.5
    return needed
