"""A line in pieces, and which of the gaps between them are spaces."""

from dataclasses import dataclass, replace

import numpy as np

from jazu.segmentation.arrays import Flags, Floats, Integers
from jazu.segmentation.ink import Ink, members_of
from jazu.segmentation.lines.line_cuts import CutLine
from jazu.segmentation.words.handwriting_size import Hand
from jazu.segmentation.words.spacing import width_needed


@dataclass(frozen=True)
class SpacedLine:
    """Gap `n` lies between the pieces `n` and `n + 1`."""

    line: CutLine
    hand: Hand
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
        return float(self.widths[gap] / width_needed(self.widths, self.inks, first, gap, last))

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
