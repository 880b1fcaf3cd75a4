"""A page's crops as they are cut, and what becomes of them when it is cut again or its boxes are changed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from jazu.images.crop_image import CropImage

Rectangle = Sequence[int]  # x, y, width, height

# A new crop that shares more than this with a kept one, of the smaller's area, shows the same word.
SAME_WORD_OVERLAP = 0.4
SAMPLED_SHARE = 0.05
SMALLEST_BOX_PX = 4
HIDDEN_SHARE_THAT_DROPS_A_BOX = 0.1


@dataclass(frozen=True)
class FormRegion:
    """A region that is left out of every document, those that come later too."""

    region: Sequence[float]  # left, top, width and height, in shares of the page
    page_number: int | None = None  # None for all its pages

    def is_on(self, page_number: int) -> bool:
        return self.page_number in (None, page_number)


class CropOrigin(StrEnum):
    """Of a crop that was not simply cut or drawn."""

    SAMPLE = "sample"  # of the ink that was set aside
    SPLIT = "split"
    JOIN = "join"


@dataclass(frozen=True)
class NewCrop:
    line_number: int
    box: Rectangle
    image: CropImage
    replaces: list[int] | None = None
    origin: CropOrigin | None = None


@dataclass(frozen=True)
class NewPage:
    path: str
    file_hash: str
    number: int
    content_hash: str
    width: int
    height: int
    jpeg: bytes
    left_out: list[list[float]]
    crops: list[NewCrop]
    set_aside: list[Rectangle] = field(default_factory=list)


def overlap(first: Rectangle, second: Rectangle) -> float:
    """The shared area, as a share of the smaller box."""
    width, height = (
        max(0, min(first[axis] + first[axis + 2], second[axis] + second[axis + 2]) - max(first[axis], second[axis]))
        for axis in (0, 1)
    )
    return width * height / max(1, min(first[2] * first[3], second[2] * second[3]))


def shows_same_word(first: Rectangle, second: Rectangle) -> bool:
    return overlap(first, second) > SAME_WORD_OVERLAP


def crops_not_kept_yet(crops: Iterable[NewCrop], kept: Sequence[Rectangle]) -> list[NewCrop]:
    return [crop for crop in crops if not any(shows_same_word(crop.box, box) for box in kept)]


def still_set_aside(
    set_aside: Iterable[Rectangle], crops: Sequence[Rectangle], left_out: Sequence[Rectangle] = ()
) -> list[Rectangle]:
    """A box is no longer set aside once it is a crop, and is gone if it lies in a left-out region."""
    free = (box for box in set_aside if not any(_is_same_box(box, crop) for crop in crops))
    return [box for box in free if may_be_crop(box, left_out, is_new=False)]


def _is_same_box(first: Rectangle, second: Rectangle) -> bool:
    smaller, larger = sorted(box[2] * box[3] for box in (first, second))
    return overlap(first, second) * smaller > SAME_WORD_OVERLAP * larger


def is_sampled(fingerprint: str) -> bool:
    """Whether ink that would be set aside goes to volunteers all the same, to show how many words are being lost."""
    return int(fingerprint[:4], 16) < SAMPLED_SHARE * 16**4


def may_be_crop(box: Rectangle, left_out: Iterable[Rectangle], *, is_new: bool) -> bool:
    """A slip of the mouse makes no crop, and nothing that lies in a left-out region stays one."""
    is_too_small = is_new and min(box[2], box[3]) < SMALLEST_BOX_PX
    return not is_too_small and all(overlap(box, region) <= HIDDEN_SHARE_THAT_DROPS_A_BOX for region in left_out)


def line_of(box: Rectangle, placed: Sequence[tuple[Rectangle, int]]) -> int:
    """The line number of the nearest box at the same height, else that of a new line."""
    middle = box[1] + box[3] / 2
    beside = [(other, line) for other, line in placed if other[1] <= middle <= other[1] + other[3]]
    if not beside:
        return 1 + max((line for _, line in placed), default=0)
    return min(beside, key=lambda pair: abs(pair[0][0] + pair[0][2] / 2 - box[0] - box[2] / 2))[1]
