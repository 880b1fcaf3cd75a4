"""Finds the scans among the files and folders that a user names."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from jazu.errors import BadFile

SCAN_SUFFIXES = frozenset(
    {".jpg", ".jpeg", ".jpe", ".jfif", ".png", ".tif", ".tiff", ".webp", ".bmp", ".heic", ".heif", ".pdf"}
)
# Zip files from macOS and Synology drives keep thumbnails and metadata in these, under the scans' own names.
METADATA_FOLDERS = frozenset({"__macosx", "@eadir", "$recycle.bin", "system volume information"})
SIDECAR_SUFFIXES = frozenset({".json", ".xml", ".xmp", ".aae", ".txt", ".tsv", ".csv", ".md", ".md5", ".ini", ".db"})


def find_scans(paths: Iterable[Path], on_error: Callable[[BadFile], None]) -> list[Path]:
    """List each scan once: the paths in the order given, and a folder's contents in natural order (2 before 10).

    A file that is named outright is taken whatever its extension, so that reading it can say what is wrong,
    unless it is a sidecar, which a shell's `*` brings along.
    """
    scans: dict[str, Path] = {}
    for path in paths:
        for scan in _scans_at(path, on_error):
            scans.setdefault(os.path.realpath(scan), scan)
    return list(scans.values())


def _scans_at(path: Path, on_error: Callable[[BadFile], None]) -> list[Path]:
    try:
        path.stat()
    except OSError as error:
        on_error(BadFile(path, describe_os_error(error)))
        return []
    if not path.is_dir():
        return [] if _is_sidecar(path) else [path]
    errors: list[BadFile] = []
    scans = list(_walk(path, set(), errors))
    if not scans and not errors:
        errors.append(BadFile(path, "the folder holds no scans (JPEG, PNG, TIFF, WebP, BMP, HEIC or PDF)"))
    for problem in errors:
        on_error(problem)
    return scans


def _walk(folder: Path, visited: set[str], errors: list[BadFile]) -> Iterator[Path]:
    real_folder = os.path.realpath(folder)
    if real_folder in visited:
        return
    visited.add(real_folder)
    try:
        entries = sorted(folder.iterdir(), key=_natural_order)
        subfolders = {entry for entry in entries if entry.is_dir()}
    except OSError as error:
        errors.append(BadFile(folder, describe_os_error(error)))
        return
    for entry in entries:
        if entry.name.startswith(".") or entry.name.lower() in METADATA_FOLDERS:
            continue
        if entry in subfolders:
            yield from _walk(entry, visited, errors)
        elif entry.suffix.lower() in SCAN_SUFFIXES:
            yield entry


def _is_sidecar(path: Path) -> bool:
    return path.name.startswith("._") or path.name == ".DS_Store" or path.suffix.lower() in SIDECAR_SUFFIXES


def _natural_order(path: Path) -> tuple[list[str | int], str]:
    parts = re.split(r"([0-9]+)", path.name.casefold())
    return [int(part) if position % 2 else part for position, part in enumerate(parts)], path.name


def describe_os_error(error: OSError) -> str:
    if isinstance(error, FileNotFoundError):
        return "there is no such file or folder"
    return f"it cannot be read ({(error.strerror or str(error)).lower()})"
