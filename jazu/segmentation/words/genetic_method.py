"""The genetic method from end to end."""

from jazu.segmentation.genetic import search as genetic
from jazu.segmentation.genetic.cutting import Search
from jazu.segmentation.ink import Ink
from jazu.segmentation.lines.line_cuts import cut_lines
from jazu.segmentation.words.dashes import without_dashes
from jazu.segmentation.words.handwriting_size import measure_hand
from jazu.segmentation.words.pieces import cut_pieces
from jazu.segmentation.words.spaced_line import SpacedLine
from jazu.segmentation.words.spacing import find_spaces, relative_widths


def find_words(column: Ink, search: Search = genetic.search) -> list[list[Ink]]:
    return [line.words() for line in find_spaced_lines(column, search)]


def find_spaced_lines(column: Ink, search: Search = genetic.search, *, keeps_dashes: bool = True) -> list[SpacedLine]:
    lines = cut_lines(column, search)
    if not lines:
        return []
    hand = measure_hand(lines)
    lines = [line if keeps_dashes else without_dashes(line, hand) for line in lines]
    pieces = [cut_pieces(line, hand, search) for line in lines]
    return [
        SpacedLine(line, hand, cut.piece, cut.gaps.middle, cut.gaps.has_stop, widths, inks, find_spaces(widths, inks))
        for line, cut, (widths, inks) in zip(lines, pieces, relative_widths(pieces, hand), strict=True)
    ]
