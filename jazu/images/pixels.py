"""The one form that images take in memory, the limits on what is decoded into it, and its way back to bytes."""

import ctypes
import sys
from typing import TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

from jazu.errors import JazuError
from jazu.messages import Message

MAX_PIXELS = 72_000_000  # A3 at 600 dpi has 69.6 million
MAX_SIDE_PIXELS = 32_000  # OpenCV's warps address pixels with 16 bits
MAX_JPEG_PIXELS = 256_000_000  # phones take 200 million; a JPEG over the limit above is decoded at half size
MOST_PAGES = 10_000  # of one file
LARGE_PAGE_PIXELS = 30_000_000

Pixels: TypeAlias = NDArray[np.uint8]
"""Height x width x 3, in blue-green-red order, upright."""


class Unusable(JazuError):
    """The cause for which a file cannot be read. The caller, which knows the file's name, makes it a BadFile."""


def size_limit() -> Message:
    return Message("cause.size_limit", millions=MAX_PIXELS // 1_000_000, side=MAX_SIDE_PIXELS)


def check_size(width: int, height: int) -> None:
    if width * height > MAX_PIXELS or max(width, height) > MAX_SIDE_PIXELS:
        raise Unusable(Message("bad_scan.too_large_by_size", width=width, height=height, limit=size_limit()))


def check_page_count(page_count: int) -> int:
    if page_count > MOST_PAGES:
        raise Unusable(Message("cause.many_pages", most=f"{MOST_PAGES:,}"))
    return page_count


def check_index(index: int, page_count: int) -> None:
    if not 0 <= index < page_count:
        raise Unusable(Message("bad_scan.no_such_page", number=index + 1, count=page_count))


def make_room_for(width: int, height: int) -> None:
    """glibc keeps what the last page freed, some 50 MB, which a large page cannot reuse and would come on top of."""
    if width * height >= LARGE_PAGE_PIXELS and sys.platform == "linux":
        trim = getattr(ctypes.CDLL(None), "malloc_trim", None)
        if trim:
            trim(0)


def encode_jpeg(pixels: Pixels, quality: int = 95) -> bytes:
    return _encode(".jpg", pixels, [cv2.IMWRITE_JPEG_QUALITY, quality])


def encode_png(pixels: Pixels) -> bytes:
    return _encode(".png", pixels, [])


def _encode(suffix: str, pixels: Pixels, options: list[int]) -> bytes:
    done, data = cv2.imencode(suffix, pixels, options)
    if not done:
        raise JazuError(Message("bad_scan.cannot_save", width=pixels.shape[1], height=pixels.shape[0], suffix=suffix))
    return data.tobytes()
