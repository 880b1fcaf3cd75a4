"""Compiles the inner loops of decoding with numba. They release the GIL, so threads decode side by side."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba renews a cached kernel only when its own file changes, but the search also holds the language's kernels.
_LANGUAGE_CHECKSUM = zlib.crc32(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("language/*.py")))))


def kernel(function: Function) -> Function:
    """Compile on the first call, and keep the machine code on disk."""
    function.__qualname__ += f"_{_LANGUAGE_CHECKSUM:08x}"  # It names the cache's files.
    try:
        return cast(Function, njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return cast(Function, njit(nogil=True, error_model="numpy")(function))


def inner_kernel(function: Function) -> Function:
    """For one that allocates nothing, and is cached as a part of the kernels that call it.

    Counting references to its arguments would cost more than its work.
    """
    return cast(Function, njit(error_model="numpy", _nrt=False, forceinline=True)(function))
