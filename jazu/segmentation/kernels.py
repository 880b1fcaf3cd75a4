"""Compiles the inner loops with numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on the first call, and keep the machine code on disk.

    Numba renews that code only when the kernel's own file changes. After changing a constant that a kernel imports,
    such as `PITCH`, delete the `__pycache__` folders.
    """
    try:
        return cast(Function, njit(cache=True)(function))
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return cast(Function, njit(function))
