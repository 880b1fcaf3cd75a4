"""Draws a layout on its page, for a person to check."""

import cv2

from jazu.images import Pixels
from jazu.segmentation.layout import Layout

LINE_COLOURS = ((0, 0, 220), (0, 150, 0), (220, 90, 0))  # BGR; neighbouring lines differ
SET_ASIDE_COLOUR = (140, 140, 140)
PAGE_PIXELS_PER_PEN_PIXEL = 1000


def draw_overlay(pixels: Pixels, layout: Layout) -> Pixels:
    """Box each word in its line's colour, and number the lines in reading order. `pixels` is the upright page."""
    overlay = pixels.copy()
    pen = max(1, round(max(pixels.shape[:2]) / PAGE_PIXELS_PER_PEN_PIXEL))
    for word in layout.set_aside:
        cv2.rectangle(overlay, word.box, SET_ASIDE_COLOUR, pen)
        cv2.line(overlay, word.box[:2], (word.box.right, word.box.bottom), SET_ASIDE_COLOUR, pen)
    for number, line in enumerate(layout.lines, start=1):
        colour = LINE_COLOURS[number % len(LINE_COLOURS)]
        for word in line.words:
            cv2.rectangle(overlay, word.box, colour, pen)
        first = line.words[0].box
        corner = (max(0, first.x - 22 * pen), first.y + first.height // 2 + 4 * pen)
        cv2.putText(overlay, str(number), corner, cv2.FONT_HERSHEY_SIMPLEX, 0.45 * pen, colour, pen, cv2.LINE_AA)
    return overlay
