"""Finds the scans among the files, folders and zip files that a user names."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from jazu.errors import BadFile
from jazu.images.archives import ZIP_SIGNATURES, Archive, archive_at
from jazu.images.loading import describe_os_error, looks_like_scan
from jazu.images.pixels import Unusable
from jazu.images.raster import FORMAT_NAMES, SIGNATURE_BYTES
from jazu.messages import Message, joined

# A file with one of these is taken even if it does not look like a scan, so that reading it can say what is wrong.
SCAN_SUFFIXES = frozenset(
    f".{suffix}"
    for suffix in "jpg jpeg jpe jfif png tif tiff webp bmp heic heif avif jp2 gif pnm ppm pgm pbm pdf".split()  # noqa: SIM905
)
# These begin like a TIFF, whose only readable picture is a thumbnail.
CAMERA_RAW_SUFFIXES = frozenset({".dng", ".cr2", ".nef", ".arw", ".pef", ".srw"})
# Systems leave these about, and some of the folders hold thumbnails under the scans' own names.
SYSTEM_FILES = frozenset(
    {"__macosx", "@eadir", "$recycle.bin", "system volume information", "thumbs.db", "desktop.ini"}
)
SIDECAR_SUFFIXES = frozenset({".json", ".xml", ".xmp", ".aae", ".txt", ".tsv", ".csv", ".md", ".md5", ".ini", ".db"})


def find_scans(
    paths: Iterable[Path], on_error: Callable[[BadFile], None], on_warning: Callable[[str], None] | None = None
) -> list[Path]:
    """List each scan once: the paths in the order given, and a folder's contents in natural order (2 before 10).

    A file that is named outright is taken whatever it holds, unless it is a sidecar, which a shell's `*` brings along.
    The warning names the files that are passed over. Each folder or archive in it is a `Path` value of a message.
    """
    search, scans = _Search(), dict[str, Path]()
    for path in paths:
        found = list(search.named(path))
        if not found and not search.errors and (path.is_dir() or path in search.archives):
            key = "bad_scan.none_in_folder" if path.is_dir() else "bad_scan.none_in_archive"
            search.errors.append(BadFile(path, Message(key, formats=FORMAT_NAMES)))
        while search.errors:
            on_error(search.errors.pop(0))
        for scan in found:
            scans.setdefault(os.path.realpath(scan), scan)
    if search.passed_over and on_warning:
        on_warning(_passed_over_note(search.passed_over))
    return list(scans.values())


@dataclass
class _Search:
    errors: list[BadFile] = field(default_factory=list)
    passed_over: list[Path] = field(default_factory=list)
    archives: list[Path] = field(default_factory=list)

    def named(self, path: Path) -> Iterator[Path]:
        try:
            path.stat()
        except OSError as error:
            self.errors.append(BadFile(path, describe_os_error(error)))
            return
        if path.is_dir():
            yield from self._in_folder(path, set())
        elif not (path.name.startswith("._") or path.name == ".DS_Store" or path.name.lower() in SYSTEM_FILES):
            yield from self._in_file(path, is_wanted=path.suffix.lower() not in SIDECAR_SUFFIXES)

    def _in_folder(self, folder: Path, visited: set[str]) -> Iterator[Path]:
        if (real_folder := os.path.realpath(folder)) in visited:
            return
        visited.add(real_folder)
        try:
            entries = sorted(folder.iterdir(), key=lambda entry: _natural_order(entry.name))
            subfolders = {entry for entry in entries if entry.is_dir()}
        except OSError as error:
            self.errors.append(BadFile(folder, describe_os_error(error)))
            return
        for entry in entries:
            if _is_system_file(entry.name):
                continue
            if entry in subfolders:
                yield from self._in_folder(entry, visited)
            else:
                yield from self._in_file(entry, is_wanted=entry.suffix.lower() in SCAN_SUFFIXES)

    def _in_file(self, path: Path, *, is_wanted: bool) -> Iterator[Path]:
        try:
            start = _start_of(path)
            archive = archive_at(path) if start.startswith(ZIP_SIGNATURES) else None
        except (OSError, Unusable) as error:
            self.errors.append(BadFile(path, describe_os_error(error) if isinstance(error, OSError) else error.message))
            return
        if archive and not archive.is_document:
            self.archives.append(path)
            yield from self._in_archive(path, archive)
        else:
            yield from self._if_scan(path, is_wanted or looks_like_scan(start))

    def _in_archive(self, path: Path, archive: Archive) -> Iterator[Path]:
        for name in sorted(archive.members, key=lambda name: list(map(_natural_order, name.parts))):
            if not any(map(_is_system_file, name.parts)):
                is_scan = name.suffix.lower() in SCAN_SUFFIXES or _may_be_scan(archive, name)
                yield from self._if_scan(path / name, is_scan)

    def _if_scan(self, path: Path, is_scan: bool) -> Iterator[Path]:
        if is_scan and path.suffix.lower() not in CAMERA_RAW_SUFFIXES:
            yield path
        else:
            self.passed_over.append(path)


def _start_of(path: Path) -> bytes:
    if not path.is_file():  # opening a pipe would wait for ever
        return b""
    with path.open("rb") as file:
        return file.read(SIGNATURE_BYTES)


def _may_be_scan(archive: Archive, name: Path) -> bool:
    try:
        with archive.open(name) as member:
            return looks_like_scan(member.read(SIGNATURE_BYTES))
    except Exception:  # reading it will name the cause
        return True


def _is_system_file(name: str) -> bool:
    return name.startswith(".") or name.lower() in SYSTEM_FILES


def _natural_order(name: str) -> tuple[list[str | int], str]:
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if position % 2 else part for position, part in enumerate(parts)], name


def _passed_over_note(paths: list[Path]) -> Message:
    by_folder: dict[Path, list[str]] = {}
    for path in paths:
        by_folder.setdefault(path.parent, []).append(path.name)
    places: list[str] = [
        Message("bad_scan.in_folder", folder=folder, names=", ".join(names)) for folder, names in by_folder.items()
    ]
    return Message("bad_scan.passed_over", places=joined(places, "; "))
