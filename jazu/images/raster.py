"""Image files, read by Pillow, which unlike OpenCV refuses a truncated file quietly."""

import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import BinaryIO, cast

import cv2
import numpy as np
from PIL import ExifTags, Image, JpegImagePlugin, TiffImagePlugin, UnidentifiedImageError

from jazu.images.pixels import (
    MAX_JPEG_PIXELS,
    MAX_PIXELS,
    Pixels,
    Unusable,
    check_index,
    check_size,
    make_room_for,
    size_limit,
)
from jazu.images.tiff_pages import StartingAt, page_offsets
from jazu.messages import Message

# Only these decoders ever see a file: some of Pillow's others start programs.
SIGNATURES = {
    "JPEG": rb"\xff\xd8",
    "PNG": rb"\x89PNG",
    "TIFF": rb"II[*+]\x00|MM\x00[*+]",
    "WEBP": rb"RIFF....WEBP",
    "BMP": rb"BM.{13}\x00\x00\x00",
    "GIF": rb"GIF8[79]a",
    "JPEG2000": rb"\x00\x00\x00\x0cjP  |\xff\x4f\xff\x51",
    "PPM": rb"P[4-6]\s+(#|\d+\s+\d)",
    "AVIF": rb"....ftyp(avi[fs]|m[is]f1.*avi[fs])",
    "HEIF": rb"....ftyp(hei|hev|mif1|msf1)",
}
FORMAT_NAMES = "JPEG, PNG, TIFF, WebP, BMP, HEIC, AVIF, JPEG 2000, GIF, PNM"  # messages add PDF
SIGNATURE_BYTES = 32
WHITE_IS_ZERO, SEPARATE_PLANES = 0, 2  # values of TIFF tags
PIXEL_ASPECTS = (1.1, 4.5)  # the least that is mended, and the most that is believed
# For each EXIF orientation: whether rows and columns swap, and then OpenCV's code for the flip.
TURNS = {2: (False, 1), 3: (False, -1), 4: (False, 0), 5: (True, None), 6: (True, 1), 7: (True, -1), 8: (True, 0)}

BAND_PIXELS = 250_000  # converted at a time; small enough to stay in the processor's cache
DEEP_WHITES = (1, 255, 4095, 65535)  # floating-point, and 8, 12 or 16 bits in a wider sample
# Pillow keeps these modes in four bytes a pixel, and can lay the second name of each pair over a buffer of ours.
FOUR_BYTE_MODES = {"RGB": "RGBX", "RGBA": "RGBA", "CMYK": "CMYK"}
TIFF_LAYOUT_TAGS = (ExifTags.Base.Orientation, ExifTags.Base.PlanarConfiguration)


def has_signature(start: bytes) -> bool:
    return _format_of(start) is not None


def is_plain_jpeg(data: bytes) -> bool:
    """Whether every program shows it the same way: grey or RGB, and with no turn to apply."""
    if _format_of(data[:SIGNATURE_BYTES]) != "JPEG":
        return False
    with _open(io.BytesIO(data)) as image:
        return image.mode in ("L", "RGB") and _orientation(image) not in TURNS


def count_pages(file: BinaryIO) -> int:
    """Only a TIFF has pages. The further frames of other formats are previews, depth maps or animation."""
    with _open(file) as image:
        return len(page_offsets(file)) if image.format == "TIFF" else 1


def read_page(file: BinaryIO, index: int) -> Pixels:
    is_tiff = _name_format(file) == "TIFF"
    offsets = page_offsets(file) if is_tiff else [0]
    check_index(index, len(offsets))
    with _open(cast(BinaryIO, StartingAt(file, offsets[index])) if is_tiff else file) as image:
        if MAX_PIXELS < image.width * image.height <= MAX_JPEG_PIXELS:
            image.draft(None, (image.width // 2, image.height // 2))  # only a JPEG takes it up
        check_size(*image.size)
        make_room_for(*image.size)
        pixels = _tiff_pixels(image) if isinstance(image, TiffImagePlugin.TiffImageFile) else _load_as_bgr(image)
        # Asked only now, since Pillow turns a TIFF as it loads it, and then drops the tag.
        orientation = _orientation(image)
        pixels = _with_square_pixels(pixels, image.info.get("dpi"))
    return _turn_upright(pixels, orientation)


def _tiff_pixels(image: TiffImagePlugin.TiffImageFile) -> Pixels:
    is_deep = image.mode.startswith(("I", "F"))
    is_inverted = is_deep and image.tag_v2.get(ExifTags.Base.PhotometricInterpretation) == WHITE_IS_ZERO
    if "dpi" in image.info and _swaps_axes(_orientation(image)):
        image.info["dpi"] = image.info["dpi"][::-1]
    with _standard_error_closed():
        pixels = _load_as_bgr(image)
    return cast(Pixels, cv2.bitwise_not(pixels, pixels)) if is_inverted else pixels  # Pillow sees to shallow ones


def _swaps_axes(orientation: object) -> bool:
    return isinstance(orientation, int) and orientation in TURNS and TURNS[orientation][0]


def _with_square_pixels(pixels: Pixels, dpi: tuple[float, float] | None) -> Pixels:
    """A fax has fewer rows to the inch than columns."""
    across, down = map(float, dpi or (0, 0))
    if not (across > 0 and down > 0 and PIXEL_ASPECTS[0] <= max(across / down, down / across) <= PIXEL_ASPECTS[1]):
        return pixels
    size = round(pixels.shape[1] * max(1, down / across)), round(pixels.shape[0] * max(1, across / down))
    check_size(*size)
    return cast(Pixels, cv2.resize(pixels, size, interpolation=cv2.INTER_CUBIC))


def _format_of(start: bytes) -> str | None:
    return next((name for name, signature in SIGNATURES.items() if re.match(signature, start, re.DOTALL)), None)


def _name_format(file: BinaryIO) -> str:
    file.seek(0)
    name = _format_of(file.read(SIGNATURE_BYTES))
    file.seek(0)
    if name is None:
        raise Unusable(Message("cause.no_scan", formats=FORMAT_NAMES))
    return name


def _open(file: BinaryIO) -> Image.Image:
    name = _name_format(file)
    if name == "HEIF":
        _register_heif()
    try:
        if name == "JPEG":  # `Image.open` would refuse the largest phone photos by its own limit
            return JpegImagePlugin.JpegImageFile(file)
        image = Image.open(file, formats=[name])
        return _through_libtiff(file) if _has_separate_planes(image) else image
    except Image.DecompressionBombError as error:
        raise Unusable(Message("bad_scan.too_large", limit=size_limit())) from error
    except (UnidentifiedImageError, SyntaxError) as error:
        raise Unusable(Message("bad_scan.damaged_kind", format=name)) from error


@cache
def _register_heif() -> None:
    import pillow_heif

    pillow_heif.register_heif_opener(thumbnails=False, decode_threads=1)


def _has_separate_planes(image: Image.Image) -> bool:
    is_tiff = isinstance(image, TiffImagePlugin.TiffImageFile)
    return is_tiff and image.getexif().get(ExifTags.Base.PlanarConfiguration) == SEPARATE_PLANES


def _through_libtiff(file: BinaryIO) -> Image.Image:
    """Pillow's own decoder takes 16-bit planes for 8-bit ones."""
    before, TiffImagePlugin.READ_LIBTIFF = TiffImagePlugin.READ_LIBTIFF, True
    try:
        return Image.open(file, formats=["TIFF"])
    finally:
        TiffImagePlugin.READ_LIBTIFF = before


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


def _load_as_bgr(image: Image.Image) -> Pixels:
    """Any of Pillow's pixel formats -> 8-bit BGR on white, without holding the page twice. The image is spoiled.

    A colour page is decoded into the very buffer that is returned, and packed from four bytes a pixel to three
    from the top down. For A3 at 600 dpi that takes 280 MB where a copy would take 490 MB.
    """
    width, height = image.size
    if image.mode not in FOUR_BYTE_MODES or not _decodes_into_given_memory(image):
        image.load()
        pixels = np.empty((image.height, image.width, 3), np.uint8)
        _convert(image, pixels)
        return pixels
    buffer = np.zeros(height * width * 4, np.uint8)
    mode = FOUR_BYTE_MODES[image.mode]
    image.im = Image.frombuffer(mode, image.size, buffer, "raw", mode, 0, 1).im
    image.load()
    pixels = buffer[: height * width * 3].reshape(height, width, 3)
    if image.mode == "RGB":
        for rows in _bands(image):
            pixels[rows] = cv2.cvtColor(buffer.reshape(height, width, 4)[rows], cv2.COLOR_RGBA2BGR)
    else:
        _convert(image, pixels)
    image.im = Image.new(image.mode, (1, 1)).im  # Pillow must let go of the buffer before it shrinks
    buffer.resize((height, width, 3), refcheck=False)
    return buffer


def _decodes_into_given_memory(image: Image.Image) -> bool:
    if image.mode == "RGB" and image.has_transparency_data:
        return False
    if image.format == "TIFF":  # a turned TIFF changes its memory while it loads, and planes are counted from it
        return all(image.getexif().get(tag, 1) == 1 for tag in TIFF_LAYOUT_TAGS)
    return image.format in ("JPEG", "MPO", "PNG", "BMP")


def _bands(image: Image.Image) -> list[slice]:
    step = max(1, BAND_PIXELS // image.width)
    return [slice(top, min(top + step, image.height)) for top in range(0, image.height, step)]


def _convert(image: Image.Image, pixels: Pixels) -> None:
    def band(rows: slice) -> Image.Image:
        return image.crop((0, rows.start, image.width, rows.stop))

    if image.mode.startswith(("I", "F")):  # Pillow's own conversion clips these instead of scaling them
        brightest = max(float(np.asarray(band(rows)).max()) for rows in _bands(image))
        white = next((level for level in DEEP_WHITES if brightest <= level), brightest)
        for rows in _bands(image):
            pixels[rows] = np.clip(np.asarray(band(rows)) * (255 / white) + 0.5, 0, 255)[..., None]
    else:
        for rows in _bands(image):
            pixels[rows] = _on_white(band(rows))


def _on_white(image: Image.Image) -> Pixels:
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    if image.mode in ("1", "L"):
        return cast(Pixels, cv2.cvtColor(np.asarray(image.convert("L")), cv2.COLOR_GRAY2BGR))
    return cast(Pixels, cv2.cvtColor(np.asarray(image.convert("RGB")), cv2.COLOR_RGB2BGR))
