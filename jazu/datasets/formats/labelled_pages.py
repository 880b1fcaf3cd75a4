"""A whole page with its labelled words and lines: their boxes and outlines, and the images within those."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING

from jazu.errors import BadFile
from jazu.messages import Message

if TYPE_CHECKING:
    from jazu.images import Pixels
    from jazu.images.crop_image import CropImage

# Tails reach below the baseline, and small marks float above it, so it is put this far up a typical word.
BASELINE_ABOVE_BOTTOM_IN_HEIGHTS = 0.15
MOST_STRETCH = 0.02  # between the page as its XML measures it and its image

Rectangle = Sequence[int]
Point = tuple[float, float]
Outlines = Sequence[Sequence[Point]]


@dataclass(frozen=True)
class PlacedWord:
    id: int
    box: Rectangle
    text: str
    confidence: float | None


@dataclass(frozen=True)
class LabelledPage:
    name: str
    jpeg: bytes
    width: int
    height: int
    created_at: datetime
    lines: list[list[PlacedWord]]  # each is fully labelled
    split: str | None  # None if its labels are in several

    @property
    def image_name(self) -> str:
        return f"{self.name}.jpg"


@dataclass(frozen=True, slots=True)
class PagePart:
    """A word or a line that a page's XML outlines."""

    outline: Sequence[Point]
    page_size: Point | None  # in the outline's units


def box_around(words: list[PlacedWord]) -> Rectangle:
    left, top = (min(word.box[axis] for word in words) for axis in (0, 1))
    right, bottom = (max(word.box[axis] + word.box[axis + 2] for word in words) for axis in (0, 1))
    return left, top, right - left, bottom - top


def corners(box: Rectangle) -> list[tuple[int, int]]:
    left, top, right, bottom = box[0], box[1], box[0] + box[2] - 1, box[1] + box[3] - 1
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def baseline(words: list[PlacedWord]) -> list[tuple[int, int]]:
    """From the left half's height to the right half's, which follows a slanted line."""
    left, _, width, _ = box_around(words)
    half = (len(words) + 1) // 2
    heights = (
        round(median(word.box[1] + word.box[3] * (1 - BASELINE_ABOVE_BOTTOM_IN_HEIGHTS) - 1 for word in part))
        for part in (words[:half], words[-half:])
    )
    return list(zip((left, left + width - 1), (max(0, height) for height in heights), strict=True))


def cut_part(page: Path, part: PagePart) -> "CropImage":
    from jazu.images.crop_image import CropImage

    pixels = _page_pixels(page)
    if isinstance(pixels, BadFile):
        raise pixels
    height, width = pixels.shape[:2]
    across, down = (width / part.page_size[0], height / part.page_size[1]) if part.page_size else (1, 1)
    if abs(across / down - 1) > MOST_STRETCH:
        raise BadFile(page, Message("bad_dataset.other_shape", width=width, height=height))
    if (cut := within_outlines(pixels, [[(x * across, y * down) for x, y in part.outline]])) is None:
        raise BadFile(page, Message("bad_dataset.empty_outline"))
    return CropImage.from_pixels(cut)


def within_outlines(page: "Pixels", outlines: Outlines, without: Outlines = (), but: Outlines = ()) -> "Pixels | None":
    """The box around the outlines. Outside them is blank paper, and so is all of `without` that is not in `but`."""
    import cv2
    import numpy as np

    def as_points(corners: Sequence[Point]) -> "np.ndarray":
        return np.clip(np.rint(corners), 0, (page.shape[1] - 1, page.shape[0] - 1)).astype(np.int32)

    left, top, width, height = cv2.boundingRect(as_points([point for outline in outlines for point in outline]))
    if min(width, height) < 2:
        return None
    cut, inside = page[top : top + height, left : left + width].copy(), np.zeros((height, width), np.uint8)
    for group, value in ((outlines, 1), (without, 0), (but, 1)):
        for outline in group:
            cv2.fillPoly(inside, [as_points(outline)], (value,), offset=(-left, -top))
    cut[inside == 0] = np.median(cut[inside > 0], axis=0)
    return cut


@lru_cache(1)
def _page_pixels(page: Path) -> "Pixels | BadFile":
    """A page's parts come one after the other."""
    from jazu.images import read_page

    try:
        return read_page(page)
    except BadFile as error:
        return error


def forget_page() -> None:
    _page_pixels.cache_clear()
