"""The genetic method from end to end."""

import numpy as np

from jazu.segmentation.genetic import search as genetic
from jazu.segmentation.genetic.cutting import Search
from jazu.segmentation.ink import Ink, members_of
from jazu.segmentation.lines.line_cuts import cut_lines
from jazu.segmentation.words.handwriting_size import measure_hand
from jazu.segmentation.words.pieces import cut_pieces
from jazu.segmentation.words.spacing import find_spaces


def find_words(column: Ink, search: Search = genetic.search) -> list[list[Ink]]:
    lines = cut_lines(column, search)
    if not lines:
        return []
    hand = measure_hand(lines)
    pieces = [cut_pieces(line, hand, search) for line in lines]
    spaces = find_spaces(pieces, hand)
    words = []
    for line, cut, is_space in zip(lines, pieces, spaces, strict=True):
        word_of_piece = np.concatenate([[0], np.cumsum(is_space)])
        words.append([line.ink[members] for members in members_of(word_of_piece[cut.piece])])
    return words
