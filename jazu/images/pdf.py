"""PDF pages, rendered by PDFium at the resolution of the scan that they hold."""

import atexit
import math
import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from jazu.images.archives import identity_of
from jazu.images.pixels import MAX_PIXELS, Pixels, Unusable, check_index, check_size, make_room_for
from jazu.messages import Message

SIGNATURE = b"%PDF-"
LONG_DOCUMENT_PAGES = 100
CACHED_BYTES = 64 * 2**20
POINTS_PER_INCH = 72
DRAWN_PAGE_DPI = 300
LONGEST_DRAWN_SIDE_PX = 5000  # A3 at 300 dpi. Some programs make a point of each pixel, and so a page of a metre
SCAN_MIN_PAGE_SHARE = 0.5  # less is a logo, whose resolution says nothing of the page
SCAN_MAX_PAGE_SHARE = 1.5  # more is layers
SAME_RESOLUTION = 0.9
MOST_OBJECTS = 20_000
DEEPEST_FORM = 15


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
        scale = _render_scale(page)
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
            raise Unusable(Message("cause.locked_pdf")) from error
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


class _Picture(NamedTuple):
    pixels_per_point: float
    page_share: float
    handle: Any


def _render_scale(page: Any) -> float:
    """Pixels to a point. A plain scan keeps its own pixels, and anything else gets at least 300 dpi."""
    width, height = page.get_size()
    drawn = min(DRAWN_PAGE_DPI / POINTS_PER_INCH, LONGEST_DRAWN_SIDE_PX / max(width, height))
    found = list(_contents(page))
    pictures = sorted(filter(None, found), key=lambda picture: -picture.pixels_per_point)
    covered = 0.0
    for picture in pictures:  # A scan may come in strips.
        if (covered := covered + picture.page_share) >= SCAN_MIN_PAGE_SHARE:
            break
    else:
        return drawn
    scan = picture.pixels_per_point
    if scan >= drawn:
        return scan
    is_alone = None not in found and sum(other.page_share for other in pictures) <= SCAN_MAX_PAGE_SHARE
    is_even = pictures[-1].pixels_per_point >= SAME_RESOLUTION * pictures[0].pixels_per_point
    return scan if is_alone and is_even and not any(map(_is_masked, pictures)) else drawn


def _contents(page: Any) -> Iterator[_Picture | None]:
    """None stands for a visible drawing or text."""
    from pypdfium2 import PdfMatrix, raw

    placings = [PdfMatrix()]  # of the forms that hold the present object
    for number, item in enumerate(page.get_objects(max_depth=DEEPEST_FORM)):
        if item.type in (raw.FPDF_PAGEOBJ_FORM, raw.FPDF_PAGEOBJ_IMAGE):
            placing = item.get_matrix().multiply(placings[item.level])
            placings[item.level + 1 :] = [placing]
            across, down = math.hypot(placing.a, placing.b), math.hypot(placing.c, placing.d)
            if item.type == raw.FPDF_PAGEOBJ_IMAGE and across * down:
                columns, rows = item.get_px_size()
                check_size(columns, rows)
                yield _Picture(max(columns / across, rows / down), across * down / math.prod(page.get_size()), item)
        elif not _is_hidden_text(item):
            yield None
        if number > MOST_OBJECTS:
            return


def _is_hidden_text(item: Any) -> bool:
    """What a scanner's OCR adds."""
    from pypdfium2 import raw

    is_text = item.type == raw.FPDF_PAGEOBJ_TEXT
    return bool(is_text and raw.FPDFTextObj_GetTextRenderMode(item) == raw.FPDF_TEXTRENDERMODE_INVISIBLE)


def _is_masked(picture: _Picture) -> bool:
    """PDFium does not tell a mask's size, which may be far larger than its picture's."""
    placing = picture.handle.get_matrix()
    if abs(placing.a * placing.d - placing.b * placing.c) > MAX_PIXELS:
        return False
    pixels = picture.handle.get_bitmap(render=True, scale_to_original=False).to_numpy()
    return bool(pixels.ndim == 3 and pixels.shape[2] == 4 and pixels[2:-2, 2:-2, 3].min(initial=255) < 255)
