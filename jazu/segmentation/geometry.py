"""Rectangles: boxes in pixels, and regions in shares of a page."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from jazu.errors import JazuError
from jazu.messages import Message

ROUNDING_SLACK = 1e-6  # so that 0.07 of 100 pixels is 7, and not a hair more


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    @property
    def right(self) -> int:
        return self.x + self.width

    @property
    def bottom(self) -> int:
        return self.y + self.height

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.y, self.bottom), slice(self.x, self.right)

    @classmethod
    def between(cls, left: int, top: int, right: int, bottom: int) -> "Box":
        return cls(int(left), int(top), max(0, int(right - left)), max(0, int(bottom - top)))

    @classmethod
    def around(cls, boxes: Iterable["Box"]) -> "Box":
        lefts, tops, rights, bottoms = zip(*((box.x, box.y, box.right, box.bottom) for box in boxes), strict=True)
        return cls.between(min(lefts), min(tops), max(rights), max(bottoms))

    def grown(self, margin: int) -> "Box":
        return Box.between(self.x - margin, self.y - margin, self.right + margin, self.bottom + margin)

    def within(self, other: "Box") -> "Box":
        """The part of this box inside the other; it has no width or no height if they do not meet."""
        return Box.between(
            max(self.x, other.x), max(self.y, other.y), min(self.right, other.right), min(self.bottom, other.bottom)
        )

    def moved(self, right: int, down: int) -> "Box":
        return Box(self.x + right, self.y + down, self.width, self.height)

    def relative_to(self, other: "Box") -> "Box":
        return self.moved(-other.x, -other.y)


class Region(NamedTuple):
    """A rectangle in shares, 0 to 1, of the upright page, so that it fits a form at any resolution."""

    left: float
    top: float
    width: float
    height: float

    @classmethod
    def parse(cls, text: str) -> "Region":
        """Read "LEFT,TOP,WIDTH,HEIGHT" in percent."""
        try:
            left, top, width, height = (float(part.strip().removesuffix("%")) / 100 for part in text.split(","))
        except ValueError:
            raise JazuError(Message("segmentation.region_form", text=text)) from None
        fits = left + width <= 1 + ROUNDING_SLACK and top + height <= 1 + ROUNDING_SLACK
        if not (left >= 0 and top >= 0 and width > 0 and height > 0 and fits):
            raise JazuError(Message("segmentation.region_outside", text=text))
        return cls(left, top, width, height)

    def on_page(self, width: int, height: int) -> Box:
        """Every pixel that the region touches."""
        return Box.between(
            math.floor(self.left * width + ROUNDING_SLACK),
            math.floor(self.top * height + ROUNDING_SLACK),
            math.ceil((self.left + self.width) * width - ROUNDING_SLACK),
            math.ceil((self.top + self.height) * height - ROUNDING_SLACK),
        ).within(Box(0, 0, width, height))
