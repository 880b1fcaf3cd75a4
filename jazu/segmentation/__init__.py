"""Page pixels to words. `page` runs the stages: survey, cleaning, binarisation, lines, words, crops."""

from jazu.segmentation.binarisation.thresholds import BINARISERS
from jazu.segmentation.geometry import Box, Region
from jazu.segmentation.layout import Layout, Line, Word
from jazu.segmentation.overlay import draw_overlay
from jazu.segmentation.page import DEFAULT_BINARISER, DEFAULT_METHOD, METHODS, segment_page

__all__ = [
    "BINARISERS",
    "DEFAULT_BINARISER",
    "DEFAULT_METHOD",
    "METHODS",
    "Box",
    "Layout",
    "Line",
    "Region",
    "Word",
    "draw_overlay",
    "segment_page",
]
