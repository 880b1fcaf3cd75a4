"""What segmentation finds on a page."""

from dataclasses import dataclass

from jazu.images import Pixels
from jazu.segmentation.geometry import Box


@dataclass(frozen=True)
class Word:
    box: Box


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
    pixels: Pixels

    def crop(self, word: Word) -> Pixels:
        height, width = self.pixels.shape[:2]
        return self.pixels[word.box.grown(4).within(Box(0, 0, width, height)).slices].copy()
