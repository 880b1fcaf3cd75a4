"""JPEG, PNG, TIFF, WebP, BMP and HEIC, read by Pillow, which unlike OpenCV refuses a truncated file quietly."""

import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from typing import BinaryIO, cast

import cv2
from PIL import ExifTags, Image, UnidentifiedImageError

from jazu.images.colour import load_as_bgr
from jazu.images.limits import TOO_LARGE, Unusable, check_index, check_size
from jazu.images.memory import make_room_for
from jazu.images.pixels import Pixels

# Only these decoders ever see a file: some of Pillow's others start programs.
SIGNATURES = {
    "JPEG": rb"\xff\xd8",
    "PNG": rb"\x89PNG",
    "TIFF": rb"II[*+]\x00|MM\x00[*+]",
    "WEBP": rb"RIFF....WEBP",
    "BMP": rb"BM",
    "HEIF": rb"....ftyp(hei|hev|mif1|msf1)",
}
TIFF_THUMBNAIL_BIT = 1
# For each EXIF orientation: whether rows and columns swap, and then OpenCV's code for the flip.
TURNS = {2: (False, 1), 3: (False, -1), 4: (False, 0), 5: (True, None), 6: (True, 1), 7: (True, -1), 8: (True, 0)}


def has_signature(start: bytes) -> bool:
    return _format_of(start) is not None


def is_plain_jpeg(data: bytes) -> bool:
    """Whether every program shows it the same way: grey or RGB, and with no turn to apply."""
    if _format_of(data[:16]) != "JPEG":
        return False
    with _open(io.BytesIO(data)) as image:
        return image.mode in ("L", "RGB") and _orientation(image) not in TURNS


def count_pages(file: BinaryIO) -> int:
    with _open(file) as image:
        return len(_page_frames(image))


def read_page(file: BinaryIO, index: int) -> Pixels:
    with _open(file) as image:
        frames = _page_frames(image)
        check_index(index, len(frames))
        if image.format == "TIFF":
            image.seek(frames[index])
        check_size(*image.size)
        make_room_for(*image.size)
        with _standard_error_closed() if image.format == "TIFF" else nullcontext():
            pixels = load_as_bgr(image)
        # Asked only now, since Pillow turns a TIFF as it loads it, and then drops the tag.
        orientation = _orientation(image)
    return _turn_upright(pixels, orientation)


def _format_of(start: bytes) -> str | None:
    return next((name for name, signature in SIGNATURES.items() if re.match(signature, start, re.DOTALL)), None)


def _open(file: BinaryIO) -> Image.Image:
    name = _format_of(file.read(16))
    file.seek(0)
    if name is None:
        raise Unusable("it is not a JPEG, PNG, TIFF, WebP, BMP, HEIC or PDF file")
    if name == "HEIF":
        _register_heif()
    try:
        return Image.open(file, formats=[name])
    except Image.DecompressionBombError as error:
        raise Unusable(f"the image is too large ({TOO_LARGE})") from error
    except UnidentifiedImageError as error:
        raise Unusable(f"the file is truncated or damaged, or an unsupported kind of {name}") from error


@cache
def _register_heif() -> None:
    import pillow_heif

    pillow_heif.register_heif_opener(thumbnails=False, decode_threads=1)


def _page_frames(image: Image.Image) -> list[int]:
    """Only a TIFF has pages. The further frames of other formats are previews, depth maps or animation."""
    if image.format != "TIFF":
        return [0]
    frames = []
    for frame in range(getattr(image, "n_frames", 1)):
        image.seek(frame)
        if not image.getexif().get(ExifTags.Base.NewSubfileType, 0) & TIFF_THUMBNAIL_BIT:
            frames.append(frame)
    return frames or [0]


def _orientation(image: Image.Image) -> object:
    try:
        return image.getexif().get(ExifTags.Base.Orientation)
    except (SyntaxError, ValueError, OSError):  # broken metadata is no reason to lose a page
        return None


def _turn_upright(pixels: Pixels, orientation: object) -> Pixels:
    if not isinstance(orientation, int) or orientation not in TURNS:
        return pixels
    swap, flip = TURNS[orientation]
    if swap:
        pixels = cast(Pixels, cv2.transpose(pixels))
    if flip is not None:
        cv2.flip(pixels, flip, dst=pixels)
    return pixels


@contextmanager
def _standard_error_closed() -> Iterator[None]:
    """libtiff prints its complaints from C, where Python cannot catch them."""
    saved = os.dup(2)
    nowhere = os.open(os.devnull, os.O_WRONLY)
    try:
        os.dup2(nowhere, 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
        os.close(nowhere)
