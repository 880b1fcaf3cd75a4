"""Lets a zip file stand for a folder: `scans.zip/class 5/1.jpg` is a path like any other."""

import io
import os
import shutil
import tempfile
import zipfile
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import IO, BinaryIO

from jazu.images.pixels import Unusable
from jazu.messages import Message

ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
MOST_MEMBERS = 500_000  # KOHTD has 280,000
MAX_MEMBER_MB = 2048
IN_MEMORY_BYTES = 32 * 2**20
DOCUMENT_PARTS = frozenset({"[Content_Types].xml", "mimetype"})  # office documents are zip files too
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800


class Archive:
    def __init__(self, path: Path) -> None:
        self._path = path
        with zipfile.ZipFile(path) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
        if len(entries) > MOST_MEMBERS:
            raise Unusable(Message("cause.many_files", most=f"{MOST_MEMBERS:,}"))
        self.members: dict[Path, zipfile.ZipInfo] = {}
        for number, entry in enumerate(entries):
            name = _name_of(entry)
            self.members[name.with_stem(f"{name.stem} ({number})") if name in self.members else name] = entry

    @property
    def is_document(self) -> bool:
        return any(Path(part) in self.members for part in DOCUMENT_PARTS)

    def open(self, name: Path) -> IO[bytes]:
        if (entry := self.members.get(name)) is None:
            raise Unusable(Message("bad_scan.not_in_archive"))
        if entry.flag_bits & _ENCRYPTED:
            raise Unusable(Message("cause.locked_archive"))
        if entry.file_size > MAX_MEMBER_MB * 2**20:
            raise Unusable(Message("cause.large_member", most=MAX_MEMBER_MB))
        try:
            return _zip_file(self).open(entry)
        except NotImplementedError as error:
            raise Unusable(Message("cause.compression")) from error


def archive_at(path: Path) -> Archive | None:
    """None if the file is no zip."""
    with path.open("rb") as file:
        if file.read(4) not in ZIP_SIGNATURES:
            return None
        identity = identity_of(file)
    try:
        return _listed(path, identity)
    except (zipfile.BadZipFile, ValueError, NotImplementedError) as error:
        raise Unusable(Message("cause.damaged_archive")) from error


def member_at(path: Path) -> tuple[Archive, Path] | None:
    """None if the path leads through no archive."""
    outer = next((parent for parent in path.parents if parent.is_file()), None)
    archive = archive_at(outer) if outer else None
    return (archive, path.relative_to(outer)) if archive and outer else None


def open_member(archive: Archive, name: Path) -> BinaryIO:
    """Decoders seek, which a compressed stream does badly."""
    with archive.open(name) as member:
        if archive.members[name].file_size <= IN_MEMORY_BYTES:
            return io.BytesIO(member.read())
    return Path(_unpacked(archive, name).name).open("rb")


def identity_of(file: BinaryIO) -> tuple[int, ...] | None:
    """Tells whether an open file is the one that was seen before, unchanged. None for bytes in memory."""
    if isinstance(file, io.BytesIO):
        return None
    status = os.fstat(file.fileno())
    return status.st_dev, status.st_ino, status.st_mtime_ns, status.st_size


@lru_cache(1)
def _unpacked(archive: Archive, name: Path) -> IO[bytes]:
    """A large file has many pages, so it is unpacked once for all of them."""
    copy = tempfile.NamedTemporaryFile(prefix="jazu-unpacked-")  # noqa: SIM115
    with archive.open(name) as member:
        shutil.copyfileobj(member, copy)
    copy.flush()
    return copy


@lru_cache(4)
def _listed(path: Path, _identity: object) -> Archive:
    return Archive(path)


@lru_cache(1)
def _zip_file(archive: Archive) -> zipfile.ZipFile:
    return zipfile.ZipFile(archive._path)


def _name_of(entry: zipfile.ZipInfo) -> Path:
    name = entry.filename
    if not entry.flag_bits & _UTF8_NAME:
        with suppress(UnicodeError):  # macOS and Linux write UTF-8 without saying so
            name = name.encode("cp437").decode()
    return Path(*[part for part in name.replace("\\", "/").split("/") if part not in ("", ".", "..")] or ["unnamed"])
