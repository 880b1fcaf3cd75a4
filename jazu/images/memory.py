"""Makes room for a very large page."""

import ctypes
import sys

LARGE_PAGE_PIXELS = 30_000_000


def make_room_for(width: int, height: int) -> None:
    """glibc keeps what the last page freed, some 50 MB, which a large page cannot reuse and would come on top of."""
    if width * height >= LARGE_PAGE_PIXELS and sys.platform == "linux":
        trim = getattr(ctypes.CDLL(None), "malloc_trim", None)
        if trim:
            trim(0)
