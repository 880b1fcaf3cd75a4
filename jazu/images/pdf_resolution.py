"""How finely is a PDF page rendered? A plain scan keeps its own pixels, and anything else gets at least 300 dpi."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from jazu.images.limits import MAX_PIXELS, check_size

POINTS_PER_INCH = 72
DRAWN_PAGE_DPI = 300
LONGEST_DRAWN_SIDE_PX = 5000  # A3 at 300 dpi. Some programs make a point of each pixel, and so a page of a metre
SCAN_MIN_PAGE_SHARE = 0.5  # less is a logo, whose resolution says nothing of the page
SCAN_MAX_PAGE_SHARE = 1.5  # more is layers
SAME_RESOLUTION = 0.9
MOST_OBJECTS = 20_000
DEEPEST_FORM = 15


class _Picture(NamedTuple):
    pixels_per_point: float
    page_share: float
    handle: Any


def pixels_per_point(page: Any) -> float:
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
