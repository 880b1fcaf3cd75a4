"""The one form that images take in memory, and its way back to bytes."""

from typing import TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

from jazu.errors import JazuError
from jazu.messages import Message

Pixels: TypeAlias = NDArray[np.uint8]
"""Height x width x 3, in blue-green-red order, upright."""


def encode_jpeg(pixels: Pixels, quality: int = 95) -> bytes:
    return _encode(".jpg", pixels, [cv2.IMWRITE_JPEG_QUALITY, quality])


def encode_png(pixels: Pixels) -> bytes:
    return _encode(".png", pixels, [])


def _encode(suffix: str, pixels: Pixels, options: list[int]) -> bytes:
    done, data = cv2.imencode(suffix, pixels, options)
    if not done:
        raise JazuError(Message("bad_scan.cannot_save", width=pixels.shape[1], height=pixels.shape[0], suffix=suffix))
    return data.tobytes()
