"""What segmentation finds on a page, and a drawing of it for a person to check."""

from dataclasses import dataclass, field

import cv2

from jazu.images import Pixels
from jazu.segmentation.crops.cropping import Cropper
from jazu.segmentation.geometry import Box

LINE_COLOURS = ((0, 0, 220), (0, 150, 0), (220, 90, 0))  # BGR; neighbouring lines differ
SET_ASIDE_COLOUR = (140, 140, 140)
PAGE_PIXELS_PER_PEN_PIXEL = 1000


@dataclass(frozen=True)
class Word:
    box: Box
    number: int
    """Its place in the page's reading order, from 1. It is negative for what is set aside."""


@dataclass(frozen=True)
class Line:
    words: tuple[Word, ...]

    @property
    def box(self) -> Box:
        return Box.around(word.box for word in self.words)


@dataclass(frozen=True)
class Layout:
    lines: tuple[Line, ...]
    seems_sideways: bool
    cropper: Cropper = field(repr=False, compare=False)
    set_aside: tuple[Word, ...] = ()
    """Ink that is no word."""
    turned: int = 0
    """Degrees clockwise. Every box is on the turned page."""

    @property
    def pixels(self) -> Pixels:
        """The page, upright and dark on light."""
        return self.cropper.pixels

    def as_given(self, box: Box) -> Box:
        """Where a box was before the page was turned."""
        height, width = self.pixels.shape[:2]
        for _ in range(self.turned // 90):
            box, height, width = Box(box.y, width - box.right, box.height, box.width), width, height
        return box

    def crop(self, word: Word) -> Pixels:
        """The word with a small margin, and without its neighbours' strokes or anything that was left out."""
        return self.cropper.crop(word.box, [word.number])

    def crop_line(self, line: Line) -> Pixels:
        return self.cropper.crop(line.box, [word.number for word in line.words])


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
