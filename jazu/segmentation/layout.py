"""What segmentation finds on a page."""

from dataclasses import dataclass, field

from jazu.images import Pixels
from jazu.segmentation.crops.cropping import Cropper
from jazu.segmentation.geometry import Box


@dataclass(frozen=True)
class Word:
    box: Box
    number: int
    """Its place in the page's reading order, from 1."""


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

    def crop(self, word: Word) -> Pixels:
        """The word with a small margin, and without its neighbours' strokes or anything that was left out."""
        return self.cropper.crop(word.box, word.number)
