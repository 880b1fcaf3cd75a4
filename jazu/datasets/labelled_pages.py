"""A whole page with its labelled lines, and the geometry that formats of pages need."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from statistics import median

# Tails reach below the baseline, and small marks float above it, so it is put this far up a typical word.
BASELINE_ABOVE_BOTTOM_IN_HEIGHTS = 0.15

Box = Sequence[int]


@dataclass(frozen=True)
class PlacedWord:
    id: int
    box: Box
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


def box_around(words: list[PlacedWord]) -> Box:
    left, top = (min(word.box[axis] for word in words) for axis in (0, 1))
    right, bottom = (max(word.box[axis] + word.box[axis + 2] for word in words) for axis in (0, 1))
    return left, top, right - left, bottom - top


def corners(box: Box) -> list[tuple[int, int]]:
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
