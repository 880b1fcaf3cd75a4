"""Any of Pillow's pixel formats -> 8-bit BGR on white, without holding the page in memory twice."""

from typing import cast

import cv2
import numpy as np
from PIL import ExifTags, Image

from jazu.images.pixels import Pixels

BAND_PIXELS = 250_000  # converted at a time; small enough to stay in the processor's cache
DEEP_WHITES = (1, 255, 4095, 65535)  # floating-point, and 8, 12 or 16 bits in a wider sample
# Pillow keeps these modes in four bytes a pixel, and can lay the second name of each pair over a buffer of ours.
FOUR_BYTE_MODES = {"RGB": "RGBX", "RGBA": "RGBA", "CMYK": "CMYK"}
TIFF_LAYOUT_TAGS = (ExifTags.Base.Orientation, ExifTags.Base.PlanarConfiguration)


def load_as_bgr(image: Image.Image) -> Pixels:
    """Decode the image, whose own pixels are spoiled by this.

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
