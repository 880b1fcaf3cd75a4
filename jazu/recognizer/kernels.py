"""Compiles the inner loops of decoding with numba. They release the GIL, so threads decode side by side.

Numba renews its cache only when a kernel's own file changes. After editing a kernel that another file's kernel calls,
delete the `__pycache__` folders.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    return _compiled(function)


def inner_kernel(function: Function) -> Function:
    """For a kernel that allocates nothing. Counting references to its arguments would cost more than its work."""
    return _compiled(function, _nrt=False)


def _compiled(function: Function, **options: bool) -> Function:
    try:
        return cast(Function, njit(cache=True, nogil=True, error_model="numpy", **options)(function))
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return cast(Function, njit(nogil=True, error_model="numpy", **options)(function))
