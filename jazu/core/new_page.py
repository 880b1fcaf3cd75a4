"""A page that has been cut and is ready to be stored."""

from collections.abc import Sequence
from dataclasses import dataclass

from jazu.images.crop_image import CropImage

Box = Sequence[int]  # x, y, width, height


@dataclass(frozen=True)
class NewCrop:
    line_number: int
    box: Box
    image: CropImage
    replaces: list[int] | None = None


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
