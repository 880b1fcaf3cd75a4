"""Takes dashes out of a line, so that they neither tie two words together nor cling to the word after a list's dash."""

import numpy as np

from jazu.segmentation.ink import extents_of
from jazu.segmentation.lines.line_cuts import CutLine
from jazu.segmentation.words.handwriting_size import Hand
from jazu.segmentation.words.punctuation import find_marks

# In heights of small letters. A hyphen takes less room between its letters, and so does a broken-off link.
DASH_ROOM = 2.4
SHORTEST_DASH = 1.3
SHORTEST_LIST_DASH = 0.6
LETTER_BAND = 0.55


def without_dashes(line: CutLine, hand: Hand) -> CutLine:
    """A dash after the line's last word stays, as it may be a hyphen."""
    along, stroke = line.along(hand.slant), line.ink.stroke - line.ink.stroke.min()
    strokes = extents_of(along, line.below_centre, stroke)
    marks = find_marks(strokes, hand)
    is_letter = ~(marks.stops | marks.hyphens | marks.accents)[stroke]
    letters = np.unique(along[is_letter & (np.abs(line.below_centre) <= LETTER_BAND * hand.body)])
    is_dash = marks.hyphens & (strokes.width >= SHORTEST_LIST_DASH * hand.body)
    for flat in np.flatnonzero(is_dash):
        after = np.searchsorted(letters, (strokes.left[flat] + strokes.right[flat]) / 2)
        if after == len(letters):
            is_dash[flat] = False
        elif after:
            has_room = letters[after] - letters[after - 1] >= DASH_ROOM * hand.body
            is_dash[flat] = has_room and strokes.width[flat] >= SHORTEST_DASH * hand.body
    kept = ~is_dash[stroke]
    return CutLine(line.ink[kept], line.below_centre[kept]) if is_dash.any() else line
