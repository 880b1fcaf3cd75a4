"""Compiles inner loops with numba, and keeps the machine code on disk for as long as it is right.

Numba renews that code only when the kernel's own file changes, though it also holds the constants and the kernels that
the file imports. So the cache's files are named after a checksum of all those sources.
"""

import re
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).parent.parent
_IMPORT = re.compile(r"^ *from (jazu[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def kernel(function: Function, **options: Any) -> Function:
    """It is compiled on its first call. The options are those of `njit`."""
    name, path = function.__qualname__, Path(function.__code__.co_filename)
    function.__qualname__ += f"_{_checksum(path):08x}"
    try:
        dispatcher = njit(cache=True, **options)(function)
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return cast(Function, njit(**options)(function))
    if hasattr(dispatcher, "stats"):  # NUMBA_DISABLE_JIT leaves a plain function
        _delete_older(Path(dispatcher.stats.cache_path), f"{path.stem}.{name}", f"{path.stem}.{function.__qualname__}")
    return cast(Function, dispatcher)


def threaded_kernel(function: Function) -> Function:
    """It releases the GIL, so threads decode side by side."""
    return kernel(function, nogil=True, error_model="numpy")


def inner_kernel(function: Function) -> Function:
    """For one that allocates nothing, and is cached as a part of the kernels that call it.

    Counting references to its arguments would cost more than its work.
    """
    return cast(Function, njit(error_model="numpy", _nrt=False, forceinline=True)(function))


def sources_of(path: Path) -> set[Path]:
    """The file, and all the files of jazu that it imports, however indirectly."""
    found, waiting = set(), {path}
    while waiting:
        found |= waiting
        waiting = {imported for source in waiting for imported in _imported_by(source)} - found
    return found


@cache
def _checksum(path: Path) -> int:
    return zlib.crc32("".join([np.__version__, *map(_text, sorted(sources_of(path)))]).encode())


@cache
def _imported_by(path: Path) -> set[Path]:
    files = set()
    for module, names in _IMPORT.findall(_text(path)):
        place = _ROOT.joinpath(*module.split("."))
        # What is imported from a package may be a module itself.
        for imported in (place, *(place / name for name in re.findall(r"\w+", names) if place.is_dir())):
            files |= set(filter(Path.is_file, (imported.with_suffix(".py"), imported / "__init__.py")))
    return files


@cache
def _text(path: Path) -> str:
    return path.read_text("utf-8")


def _delete_older(folder: Path, name: str, current: str) -> None:
    """Or each upgrade would leave its machine code behind."""
    any_version = re.compile(rf"{re.escape(name)}(_[0-9a-f]{{8}})?-.*\.nb[ic]")
    with suppress(OSError):
        for path in folder.iterdir():
            if any_version.fullmatch(path.name) and not path.name.startswith(current):
                path.unlink()
