"""Finds the image that a label names, and only inside the dataset's folder."""

import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path

from jazu.datasets.entries import UnusableLabel
from jazu.datasets.importing.folders import children
from jazu.datasets.splits import split_in_name
from jazu.messages import Message

_ABSOLUTE = re.compile(r"/|[A-Za-z]:")
_OCROPUS_STEP = re.compile(r"\.(?:bin|nrm)$")  # 17.gt.txt belongs to 17.bin.png


@cache
def _suffixes() -> tuple[str, ...]:
    from jazu.images.scans import SCAN_SUFFIXES

    return tuple(SCAN_SUFFIXES)


def has_image_suffix(name: str) -> bool:
    return name.lower().endswith(_suffixes())


def _key(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _stem(name: str) -> str:
    return name.rpartition(".")[0] if has_image_suffix(name) else name


class ImageFiles:
    """Forgives what moving between systems does to a name: backslashes, letter case, a lost folder or extension.

    It looks in and below `folder`. If no image is there, it looks from the folders above, as far as `top`.
    """

    def __init__(self, folder: Path, top: Path) -> None:
        self._folder, self._top = folder, top
        self._real_top = os.path.join(os.path.realpath(top), "")  # noqa: PTH118  (with one closing slash)

    def find(self, name: str, split: str | None = None) -> str:
        """Its path from `top`. Of several that fit, one in a folder of that split is taken."""
        found = self._fitting(name)
        if len(found) > 1:
            found = [path for path in found if split and split_of_path(path) == split] or found
        if len(found) > 1:
            raise UnusableLabel(Message("bad_label.several_images", name=repr(name), count=len(found)))
        if not found:
            raise UnusableLabel(Message("bad_label.no_image", name=repr(name)))
        path = f"{self._top}/{found[0]}"
        if os.path.islink(path) and not os.path.realpath(path).startswith(self._real_top):  # noqa: PTH114
            raise UnusableLabel(Message("bad_label.link_outside", name=repr(name)))
        return found[0]

    def fit(self, cell: str) -> int:
        """How surely a table's cell is an image's name, from 0 to 3."""
        try:
            return has_image_suffix(cell) + 2 * bool(cell and self._fitting(cell))
        except UnusableLabel:
            return has_image_suffix(cell)

    def _fitting(self, name: str) -> list[str]:
        given = name.strip().replace("\\", "/")
        parts = [part for part in given.split("/") if part not in ("", ".")]
        if ".." in parts:
            parts = self._from_top(name, parts)
        exact = "/".join([*self._own_parts, *parts])
        if exact in self._index[1]:
            return [exact]
        named = self._index[0].get(_key(_stem(parts[-1]))) or self._index[0].get(_key(parts[-1]), []) if parts else []
        # Of another machine's absolute path, only the end can mean something here.
        for start in range(len(parts) if _ABSOLUTE.match(given) else 1):
            ending = _key("/" + "/".join(parts[start:]))
            if found := [path for path in named if any(form.endswith(ending) for form in _forms(path))]:
                return [path for path in found if _key(f"/{exact}") in _forms(path)] or found
        return []

    def _from_top(self, name: str, parts: list[str]) -> list[str]:
        resolved = os.path.normpath("/".join([*self._own_parts, *parts])).split("/")
        if ".." in resolved:
            raise UnusableLabel(Message("bad_label.outside", name=repr(name)))
        return resolved

    @cached_property
    def _own_parts(self) -> tuple[str, ...]:
        return self._folder.relative_to(self._top).parts

    @cached_property
    def _index(self) -> tuple[dict[str, list[str]], set[str]]:
        """The paths by their names without extension, and all of them."""
        parts, paths = list(self._own_parts), list[str]()
        while not (paths := list(self._walk("".join(f"{part}/" for part in parts)))) and parts:
            parts.pop()
        by_stem: dict[str, list[str]] = {}
        for path in paths:
            stems = {_stem(form.rpartition("/")[2]) for form in _spellings(path)}
            for stem in stems | {_OCROPUS_STEP.sub("", stem) for stem in stems}:
                by_stem.setdefault(stem, []).append(path)
        return by_stem, set(paths)

    def _walk(self, prefix: str) -> Iterator[str]:
        for name, is_folder in children(self._top / prefix).items():
            if not is_folder:
                yield from [prefix + name] * has_image_suffix(name)
            elif not (self._top / prefix / name).is_symlink():
                yield from self._walk(f"{prefix}{name}/")


def split_of_path(path: str) -> str | None:
    """By the outermost folder that is named after a split."""
    return _split_of_folder(path.rpartition("/")[0])


@cache
def _split_of_folder(folder: str) -> str | None:
    return next(filter(None, map(split_in_name, folder.split("/"))), None)


def _spellings(path: str) -> list[str]:
    """A zip file from Russian Windows does not say that its names are in code page 866."""
    spellings = [_key(f"/{path}")]
    if not path.isascii():
        with suppress(UnicodeError):
            spellings.append(_key("/" + path.encode("cp437").decode("cp866")))
    return spellings


def _forms(path: str) -> list[str]:
    return [form for full in _spellings(path) for form in (full, _stem(full), _OCROPUS_STEP.sub("", _stem(full)))]
