"""PDF pages, rendered by PDFium at the resolution of the scan that they hold."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import numpy as np

from jazu.images.limits import Unusable, check_index, check_size
from jazu.images.memory import make_room_for
from jazu.images.pixels import Pixels

SIGNATURE = b"%PDF-"
POINTS_PER_INCH = 72
DRAWN_PAGE_DPI = 300  # for pages with no scan in them, such as notes from a tablet
SCAN_MIN_PAGE_SHARE = 0.5  # a smaller picture is a logo, whose resolution says nothing of the page


def count_pages(file: BinaryIO) -> int:
    with _open(file) as document:
        return len(document)


def read_page(file: BinaryIO, index: int) -> Pixels:
    with _open(file) as document:
        check_index(index, len(document))
        page = document[index]
        scale = _pixels_per_point(page)
        width, height = (max(1, round(side * scale)) for side in page.get_size())
        check_size(width, height)
        make_room_for(width, height)
        return _render(page, width, height)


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


def _pixels_per_point(page: Any) -> float:
    import pypdfium2

    scales = []
    for picture in page.get_objects(filter=[pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]):
        width, height = picture.get_px_size()
        check_size(width, height)
        left, bottom, right, top = picture.get_bounds()
        area = (right - left) * (top - bottom)
        if area >= SCAN_MIN_PAGE_SHARE * page.get_width() * page.get_height():
            scales.append(math.sqrt(width * height / area))
    return max(scales, default=DRAWN_PAGE_DPI / POINTS_PER_INCH)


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
