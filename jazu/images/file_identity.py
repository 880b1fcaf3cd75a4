"""Tells whether an open file is the one that was seen before, unchanged."""

import io
import os
from typing import BinaryIO


def identity_of(file: BinaryIO) -> tuple[int, ...] | None:
    """None for bytes in memory."""
    if isinstance(file, io.BytesIO):
        return None
    status = os.fstat(file.fileno())
    return status.st_dev, status.st_ino, status.st_mtime_ns, status.st_size
