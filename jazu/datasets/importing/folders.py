"""The JSON that several formats share."""

import json
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from jazu.errors import BadFile
from jazu.messages import Message
from jazu.text.file_encoding import read_text
from jazu.text.tables.json_records import DECODER, naming_json_errors

if TYPE_CHECKING:
    from jazu.images.archives import Archive

_Tree = dict[Path, dict[str, bool]]  # each folder's children, and whether they are folders


def children(folder: Path) -> dict[str, bool]:
    """Each name, and whether it is a folder's. What systems leave about is passed over."""
    from jazu.images.scans import LITTER

    with _naming(folder):
        if folder.is_dir():
            with os.scandir(folder) as entries:
                found = {entry.name: entry.is_dir() for entry in entries}
        else:
            archive, inner = _place_in_archive(folder) or (None, Path())
            found = _tree(archive).get(inner, {}) if archive else {}
    return {name: it for name, it in found.items() if not name.startswith((".", "~$")) and name.lower() not in LITTER}


def is_folder(path: Path) -> bool:
    with _naming(path):
        return path.is_dir() or ((place := _place_in_archive(path)) is not None and place[1] in _tree(place[0]))


def open_file(path: Path) -> BinaryIO:
    from jazu.images.archives import member_at, open_member
    from jazu.text.file_encoding import open_on_disk

    with _naming(path):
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
def _naming(path: Path) -> Iterator[None]:
    from jazu.images.limits import Unusable

    try:
        yield
    except Unusable as error:
        raise BadFile(path, error.message) from error
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise BadFile(path, Message("cause.damaged_archive")) from error
    except OSError as error:
        raise BadFile.from_os_error(path, error) from error


as_json = json.JSONEncoder(ensure_ascii=False).encode
_MARK = re.compile(r"\s*([][{}:,]?)\s*")


def read_json_object(path: Path, encoding: str | None) -> dict[str, object]:
    with naming_json_errors(path):
        found = DECODER.decode(read_text(path, encoding, open_file))
    if not isinstance(found, dict):
        raise BadFile(path, Message("bad_dataset.not_an_object"))
    return found


def members_of(path: Path, text: str) -> Iterator[tuple[str | None, object]]:
    """The keys and values of an object, or the items of an array, one at a time: parsed whole, they would take 10 times
    the file's size."""
    place = 0

    def mark(*allowed: str) -> str:
        nonlocal place
        found = _MARK.match(text, place)
        if found is None or found[1] not in allowed:
            raise json.JSONDecodeError(f"Expecting {' or '.join(allowed)}", text, found.start(1) if found else place)
        place = found.end()
        return found[1]

    with naming_json_errors(path):
        closing = "}" if mark("{", "[") == "{" else "]"
        last = mark(closing) if text.startswith(closing, place) else ","
        while last == ",":
            key = None
            if closing == "}":
                key, place = DECODER.raw_decode(text, place)
                mark(":")
            value, place = DECODER.raw_decode(text, place)
            yield None if closing == "]" else str(key), value
            last = mark(",", closing)
        if place < len(text):
            raise json.JSONDecodeError("Extra data", text, place)
