"""Reads pages from files, telling formats apart by content and turning every failure into a BadFile."""

import hashlib
import io
import stat
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, cast

from jazu.errors import BadFile
from jazu.images import pdf, raster
from jazu.images.archives import ZIP_SIGNATURES, member_at, open_member
from jazu.images.pixels import Pixels, Unusable, check_page_count
from jazu.messages import Message

# PDFium and Python's warning filters are both global to the process.
_decoding_lock = threading.Lock()


def count_pages(path: Path) -> int:
    with _naming_errors(path), _open(path) as file:
        return check_page_count(pdf.count_pages(file) if _is_pdf(file) else raster.count_pages(file))


def read_page(path: Path, index: int = 0) -> Pixels:
    with _naming_errors(path), _open(path) as file:
        return _read(file, index)


def decode(data: bytes, name: str = "image") -> Pixels:
    """Read the first page from a file's bytes. `name` is what a BadFile calls them."""
    with _naming_errors(name):
        return _read(io.BytesIO(data), 0)


def hash_of(path: Path) -> str:
    with _naming_errors(path), _open(path) as file:
        return hashlib.file_digest(cast(io.BufferedIOBase, file), "sha256").hexdigest()


def read_start(path: Path, most_bytes: int) -> bytes:
    with _naming_errors(path), _open(path) as file:
        return file.read(most_bytes)


def looks_like_scan(start: bytes) -> bool:
    return raster.has_signature(start) or start.startswith(pdf.SIGNATURE)


def describe_os_error(error: OSError) -> Message:
    if isinstance(error, FileNotFoundError):
        return Message("bad_scan.missing")
    return Message("bad_scan.unreadable", cause=BadFile.from_os_error("", error).cause)


def _read(file: BinaryIO, index: int) -> Pixels:
    return pdf.read_page(file, index) if _is_pdf(file) else raster.read_page(file, index)


def _open(path: Path) -> BinaryIO:
    try:
        if not path.exists() and (member := member_at(path)):
            return open_member(*member)
        if not stat.S_ISREG(path.stat().st_mode):  # opening a pipe would wait for ever
            raise Unusable(Message("bad_scan.not_a_file"))
        return path.open("rb")
    except OSError as error:
        raise Unusable(describe_os_error(error)) from error


def _is_pdf(file: BinaryIO) -> bool:
    start = file.read(1024)
    file.seek(0)
    if not start:
        raise Unusable(Message("cause.empty"))
    if start.startswith(ZIP_SIGNATURES):  # It may well hold a PDF's bytes.
        raise Unusable(Message("cause.office"))
    return pdf.SIGNATURE in start and not raster.has_signature(start)


@contextmanager
def _naming_errors(name: Path | str) -> Iterator[None]:
    with _decoding_lock, warnings.catch_warnings(action="ignore"):
        try:
            yield
        except Unusable as error:
            raise BadFile(name, error.message) from error
        except MemoryError as error:
            raise BadFile(name, Message("cause.memory")) from error
        except Exception as error:  # decoders meet broken files with nearly every built-in exception
            raise BadFile(name, Message("cause.damaged")) from error
