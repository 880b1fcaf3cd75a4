"""Page pixels to lines and words. Start at `page`, which lists the stages."""

from jazu.segmentation.geometry import Box, Region
from jazu.segmentation.layout import Layout, Line, Word, draw_overlay
from jazu.segmentation.methods import METHODS
from jazu.segmentation.page import DEFAULT_BINARISER, DEFAULT_METHOD, segment_page
from jazu.segmentation.thresholds import BINARISERS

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
