"""What a page must satisfy before it is decoded."""

import ctypes
import sys

MAX_PIXELS = 72_000_000  # A3 at 600 dpi has 69.6 million
MAX_SIDE_PIXELS = 32_000  # OpenCV's warps address pixels with 16 bits
MAX_JPEG_PIXELS = 256_000_000  # phones take 200 million; a JPEG over the limit above is decoded at half size
MOST_PAGES = 10_000  # of one file

TOO_LARGE = f"the limit is {MAX_PIXELS // 1_000_000} million pixels, and {MAX_SIDE_PIXELS} a side"


class Unusable(Exception):
    """The cause for which a file cannot be read. The caller, which knows the file's name, makes it a BadFile."""


def check_size(width: int, height: int) -> None:
    if width * height > MAX_PIXELS or max(width, height) > MAX_SIDE_PIXELS:
        raise Unusable(f"the image is too large ({width} x {height} pixels; {TOO_LARGE})")


def check_page_count(page_count: int) -> int:
    if page_count > MOST_PAGES:
        raise Unusable(f"it has more than {MOST_PAGES:,} pages; split it")
    return page_count


def check_index(index: int, page_count: int) -> None:
    if not 0 <= index < page_count:
        raise Unusable(f"there is no page {index + 1} (the file has {page_count})")


LARGE_PAGE_PIXELS = 30_000_000


def make_room_for(width: int, height: int) -> None:
    """glibc keeps what the last page freed, some 50 MB, which a large page cannot reuse and would come on top of."""
    if width * height >= LARGE_PAGE_PIXELS and sys.platform == "linux":
        trim = getattr(ctypes.CDLL(None), "malloc_trim", None)
        if trim:
            trim(0)
