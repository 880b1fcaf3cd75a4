"""PDF pages, rendered by PDFium at the resolution of the scan that they hold."""

import atexit
import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Any, BinaryIO

import numpy as np

from jazu.images.file_identity import identity_of
from jazu.images.limits import Unusable, check_index, check_size
from jazu.images.memory import make_room_for
from jazu.images.pdf_resolution import pixels_per_point
from jazu.images.pixels import Pixels

SIGNATURE = b"%PDF-"
LONG_DOCUMENT_PAGES = 100
CACHED_BYTES = 64 * 2**20


def count_pages(file: BinaryIO) -> int:
    with _open(file) as document:
        return len(document)


def read_page(file: BinaryIO, index: int) -> Pixels:
    if document := _long_documents.of(file):
        return _page_of(document, index)
    with _open(file) as document:
        pixels, page_count = _page_of(document, index), len(document)
    _long_documents.keep_if_long(file, page_count)  # last, as it moves the file's position
    return pixels


def _page_of(document: Any, index: int) -> Pixels:
    check_index(index, len(document))
    with closing(document[index]) as page:
        scale = pixels_per_point(page)
        width, height = (max(1, round(side * scale)) for side in page.get_size())
        check_size(width, height)
        make_room_for(width, height)
        return _render(page, width, height)


class _LongDocuments:
    """Opening a PDF takes time for each of its pages, so the last long one stays open. PDFium's cache grows, though."""

    def __init__(self) -> None:
        self._held, self._document = ExitStack(), None
        self._identity: tuple[int, ...] | None = None
        self._pages_left = 0

    def of(self, file: BinaryIO) -> Any:
        self._pages_left -= 1
        if self._identity and (self._pages_left < 0 or self._identity != identity_of(file)):
            self._held.close()
            self._identity = self._document = None
        return self._document

    def keep_if_long(self, file: BinaryIO, page_count: int) -> None:
        if page_count >= LONG_DOCUMENT_PAGES and (identity := identity_of(file)):
            own = self._held.enter_context(os.fdopen(os.dup(file.fileno()), "rb", buffering=0))
            self._document, self._identity = self._held.enter_context(_open(own)), identity
            atexit.unregister(self._held.close)
            atexit.register(self._held.close)  # to run before PDFium is shut down
            self._pages_left = page_count * CACHED_BYTES // os.fstat(file.fileno()).st_size


_long_documents = _LongDocuments()


@contextmanager
def _open(file: BinaryIO) -> Iterator[Any]:
    import pypdfium2

    try:
        document = pypdfium2.PdfDocument(file)
    except pypdfium2.PdfiumError as error:
        if error.err_code in (pypdfium2.raw.FPDF_ERR_PASSWORD, pypdfium2.raw.FPDF_ERR_SECURITY):
            raise Unusable("the PDF is password-protected") from error
        raise
    try:
        yield document
    finally:
        document.close()


def _render(page: Any, width: int, height: int) -> Pixels:
    """Draw straight into the array. `page.render` rounds sizes up, and the one extra pixel blurs the whole scan."""
    from pypdfium2 import raw

    pixels = np.full((height, width, 3), 255, np.uint8)
    bitmap = raw.FPDFBitmap_CreateEx(width, height, raw.FPDFBitmap_BGR, pixels.ctypes.data, width * 3)
    if not bitmap:
        raise MemoryError
    try:
        raw.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, raw.FPDF_ANNOT)
    finally:
        raw.FPDFBitmap_Destroy(bitmap)
    return pixels
