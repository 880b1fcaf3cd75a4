"""Opens any page of a TIFF at once. Pillow alone would walk past all the pages before it, each time."""

import io
import struct
from typing import Any, BinaryIO

from PIL import ExifTags, TiffImagePlugin

from jazu.images.archives import identity_of
from jazu.images.pixels import MOST_PAGES, check_page_count

THUMBNAIL_BIT = 1
_BIG_TIFF = 43

_last: dict[tuple[int, ...], list[int]] = {}


def page_offsets(file: BinaryIO) -> list[int]:
    if (key := identity_of(file)) is None:
        return _walk(file)
    if key not in _last:
        _last.clear()
        _last[key] = _walk(file)
    return _last[key]


class StartingAt(io.RawIOBase):
    """The same file, with a header that names another page as the first."""

    def __init__(self, file: BinaryIO, offset: int) -> None:
        header = _header(file)
        pointer = struct.pack(("<" if header[:2] == b"II" else ">") + ("I" if len(header) == 8 else "Q"), offset)
        self._file, self._header = file, header[: -len(pointer)] + pointer
        file.seek(0)

    def readinto(self, buffer: Any) -> int:
        start, data = self._file.tell(), self._file.read(len(buffer))
        patch = self._header[start : start + len(data)]
        buffer[: len(data)] = patch + data[len(patch) :] if patch else data
        return len(data)

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._file.seek(offset, whence)

    def fileno(self) -> int:
        return self._file.fileno()

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True


def _header(file: BinaryIO) -> bytes:
    file.seek(0)
    header = file.read(16)
    return header if _BIG_TIFF in header[2:4] else header[:8]


def _walk(file: BinaryIO) -> list[int]:
    directory = TiffImagePlugin.ImageFileDirectory_v2(_header(file))
    is_page: dict[int, bool] = {}
    while (offset := directory.next) and offset not in is_page:
        file.seek(offset)
        directory.load(file)
        is_page[offset] = not directory.get(ExifTags.Base.NewSubfileType, 0) & THUMBNAIL_BIT
        if len(is_page) > 2 * MOST_PAGES:
            check_page_count(len(is_page))
    return [offset for offset in is_page if is_page[offset]] or list(is_page)[:1]
