"""A page that has been cut and is ready to be stored."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from jazu.images.crop_image import CropImage

Box = Sequence[int]  # x, y, width, height


class Origin(StrEnum):
    """Of a crop that was not simply cut or drawn."""

    SAMPLE = "sample"  # of the ink that was set aside
    SPLIT = "split"
    JOIN = "join"


@dataclass(frozen=True)
class NewCrop:
    line_number: int
    box: Box
    image: CropImage
    replaces: list[int] | None = None
    origin: Origin | None = None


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
    set_aside: list[Box] = field(default_factory=list)
