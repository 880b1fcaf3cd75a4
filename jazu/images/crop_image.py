"""One word's image, in the form in which it is stored and exported."""

import hashlib
from dataclasses import dataclass

import cv2
import numpy as np

from jazu.images.loading import decode
from jazu.images.pixels import Pixels, encode_jpeg
from jazu.images.raster import is_plain_jpeg


@dataclass(frozen=True)
class CropImage:
    jpeg: bytes
    width: int
    height: int

    @classmethod
    def from_pixels(cls, pixels: Pixels) -> "CropImage":
        return cls(encode_jpeg(pixels), pixels.shape[1], pixels.shape[0])

    @classmethod
    def from_file_bytes(cls, data: bytes, name: str) -> "CropImage":
        """A JPEG keeps its bytes, so that export and import lose nothing."""
        pixels = decode(data, name)
        return cls(data, pixels.shape[1], pixels.shape[0]) if is_plain_jpeg(data) else cls.from_pixels(pixels)

    @property
    def fingerprint(self) -> str:
        return hashlib.blake2b(self.jpeg, digest_size=12).hexdigest()

    def pixels(self) -> Pixels:
        """The JPEG is known to be plain, so the checks of `decode` would only cost time."""
        flags = cv2.IMREAD_COLOR | cv2.IMREAD_IGNORE_ORIENTATION
        return np.asarray(cv2.imdecode(np.frombuffer(self.jpeg, np.uint8), flags))
