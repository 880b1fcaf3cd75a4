"""Finds the image that a label names, and only inside the dataset's folder."""

import os
import unicodedata
from functools import cached_property
from pathlib import Path, PurePosixPath, PureWindowsPath

from jazu.images.scans import SCAN_SUFFIXES


class NoSuchImage(Exception):
    """The cause, which the caller joins to the file and line that named the image."""


def _key(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


class ImageFiles:
    """Forgives what moving between systems does to a name: backslashes, letter case, a lost folder or extension."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._real_root = os.path.realpath(root) + os.sep

    def find(self, name: str) -> Path:
        given = PurePosixPath(name.strip().replace("\\", "/"))
        if ".." in given.parts:
            raise NoSuchImage(f"{name!r} leads outside the dataset's folder")
        is_absolute = given.is_absolute() or bool(PureWindowsPath(name).drive)
        # Of another machine's absolute path, only the end can mean something here.
        endings = ["/".join(given.parts[start:]) for start in range(len(given.parts) if is_absolute else 1)]
        found = next((self._by_ending[_key(end)] for end in endings if _key(end) in self._by_ending), [])
        if len(found) > 1:
            found = [path for path in found if path == str(self._root / given)] or found
        if len(found) > 1:
            raise NoSuchImage(f"{name!r} could be any of {len(found)} images")
        if not found:
            raise NoSuchImage(f"the image {name!r} is missing from the dataset's folder")
        if not os.path.realpath(found[0]).startswith(self._real_root):
            raise NoSuchImage(f"{name!r} is a link that leads outside the dataset's folder")
        return Path(found[0])

    @cached_property
    def _by_ending(self) -> dict[str, list[str]]:
        index: dict[str, list[str]] = {}
        for folder, subfolders, names in os.walk(self._root):
            subfolders[:] = [name for name in subfolders if name != "__MACOSX"]
            parents = Path(folder).relative_to(self._root).parts
            prefixes = ["".join(f"{part}/" for part in parents[start:]) for start in range(len(parents) + 1)]
            for name in names:
                stem, dot, suffix = name.rpartition(".")
                if (dot + suffix).lower() in SCAN_SUFFIXES and not name.startswith("._"):
                    path = str(Path(folder, name))
                    for ending in (prefix + last for prefix in prefixes for last in (name, stem)):
                        index.setdefault(_key(ending), []).append(path)
        return index
