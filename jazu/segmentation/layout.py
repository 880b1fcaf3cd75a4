"""What segmentation finds on a page."""

from dataclasses import dataclass, field

from jazu.images import Pixels
from jazu.segmentation.crops.cropping import Cropper
from jazu.segmentation.geometry import Box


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
