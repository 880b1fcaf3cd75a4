"""A dataset's files, on disk or in a zip file, which stands for a folder."""

import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from jazu.errors import BadFile
from jazu.messages import Message
from jazu.text.file_encoding import naming_os_errors, open_on_disk

if TYPE_CHECKING:
    from jazu.images.archives import Archive

_Tree = dict[Path, dict[str, bool]]  # each folder's children, and whether they are folders


def children(folder: Path) -> dict[str, bool]:
    """Each name, and whether it is a folder's. What systems leave about is passed over."""
    from jazu.images.scans import SYSTEM_FILES

    with _naming_errors(folder):
        if folder.is_dir():
            with os.scandir(folder) as entries:
                found = {entry.name: entry.is_dir() for entry in entries}
        else:
            archive, inner = _place_in_archive(folder) or (None, Path())
            found = _tree(archive).get(inner, {}) if archive else {}
    return {
        name: it for name, it in found.items() if not name.startswith((".", "~$")) and name.lower() not in SYSTEM_FILES
    }


def is_folder(path: Path) -> bool:
    with _naming_errors(path):
        return path.is_dir() or ((place := _place_in_archive(path)) is not None and place[1] in _tree(place[0]))


def open_file(path: Path) -> BinaryIO:
    from jazu.images.archives import member_at, open_member

    with _naming_errors(path):
        return open_member(*member) if not path.exists() and (member := member_at(path)) else open_on_disk(path)


def start_of(path: Path, size: int = 4096) -> str:
    """Its ASCII in any encoding, which is enough to tell a format by."""
    with open_file(path) as file:
        return file.read(size).replace(b"\0", b"").decode("ascii", "ignore")


def in_natural_order(paths: list[Path]) -> list[Path]:
    return sorted(paths, key=lambda path: (len(path.name), path.name))


def _place_in_archive(path: Path) -> tuple["Archive", Path] | None:
    from jazu.images.archives import archive_at, member_at

    if not path.is_file():
        return member_at(path)
    archive = archive_at(path)
    return (archive, Path()) if archive and not archive.is_document else None


@lru_cache(1)
def _tree(archive: "Archive") -> _Tree:
    tree: _Tree = {Path(): {}}
    for member in archive.members:
        path, is_a_folder = member, False
        while path.name and (is_a_folder or path.name not in tree.get(path.parent, ())):
            tree.setdefault(path.parent, {})[path.name] = is_a_folder
            path, is_a_folder = path.parent, True
    return tree


@contextmanager
def _naming_errors(path: Path) -> Iterator[None]:
    from jazu.images.pixels import Unusable

    try:
        with naming_os_errors(path):
            yield
    except Unusable as error:
        raise BadFile(path, error.message) from error
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise BadFile(path, Message("cause.damaged_archive")) from error
