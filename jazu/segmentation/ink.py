"""Ink as a list of pixels, which is some twenty times smaller than its page, and the kinds of array that hold both."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from jazu.kernels import kernel
from jazu.segmentation.geometry import Box

Grey: TypeAlias = NDArray[Any]
"""Height x width, one byte a pixel. OpenCV's own annotations do not keep the element type."""
Integers: TypeAlias = NDArray[np.integer[Any]]
Floats: TypeAlias = NDArray[np.floating[Any]]
Flags: TypeAlias = NDArray[np.bool_]

NO_OWNER = -1


class Extents(NamedTuple):
    """The bounds and pixel counts of numbered groups. Right and bottom lie one past the last pixel."""

    left: Integers
    top: Integers
    right: Integers
    bottom: Integers
    area: Integers

    @property
    def width(self) -> Integers:
        return self.right - self.left

    @property
    def height(self) -> Integers:
        return self.bottom - self.top


@dataclass(frozen=True)
class Ink:
    """Its pixels come row by row, from the top left."""

    x: Integers
    y: Integers
    stroke: Integers
    """The number of each pixel's connected component."""

    @classmethod
    def from_mask(cls, mask: Grey) -> "Ink":
        places = np.flatnonzero(mask > 0)
        y = places // mask.shape[1]
        return cls.connected(places - y * mask.shape[1], y)

    @classmethod
    def connected(cls, x: Integers, y: Integers) -> "Ink":
        return cls(x, y, _number_strokes(x, y))

    def __len__(self) -> int:
        return len(self.x)

    def __getitem__(self, chosen: Flags | Integers) -> "Ink":
        return Ink(self.x[chosen], self.y[chosen], self.stroke[chosen])

    @cached_property
    def box(self) -> Box:
        return Box.between(self.x.min(), self.y[0], self.x.max() + 1, self.y[-1] + 1)

    @cached_property
    def strokes(self) -> Extents:
        return extents_of(self.x, self.y, self.stroke)


def extents_of(x: Integers, y: Integers, group: Integers) -> Extents:
    """A group with no pixels has all zeros."""
    return Extents(*measure_groups(x, y, group, int(group.max(initial=-1)) + 1))


def members_of(group: Integers) -> list[Integers]:
    """The indices of each group's members, for the groups from 0 that have any."""
    order = np.argsort(group.astype(np.int16) if group.max(initial=0) < 2**15 else group, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(group[order])) + 1)
    return [part for part in parts if len(part) and group[part[0]] != NO_OWNER]


@kernel
def measure_groups(x: Integers, y: Integers, group: Integers, count: int) -> Integers:
    table = np.zeros((5, count), np.int64)
    left, top, right, bottom, area = table[0], table[1], table[2], table[3], table[4]
    for pixel in range(len(x)):
        g = group[pixel]
        if area[g] == 0:
            left[g], top[g], right[g], bottom[g] = x[pixel], y[pixel], x[pixel] + 1, y[pixel] + 1
        left[g], right[g] = min(left[g], x[pixel]), max(right[g], x[pixel] + 1)
        top[g], bottom[g] = min(top[g], y[pixel]), max(bottom[g], y[pixel] + 1)
        area[g] += 1
    return table


@kernel
def _number_strokes(x: Integers, y: Integers) -> Integers:
    """Union-find over the pixel list, which is several times as quick as labelling the mostly empty page."""
    parent = np.arange(len(x))
    above = 0
    for pixel in range(len(x)):
        if pixel and y[pixel - 1] == y[pixel] and x[pixel - 1] == x[pixel] - 1:
            parent[pixel] = parent[pixel - 1]
        while y[above] < y[pixel] - 1 or (y[above] == y[pixel] - 1 and x[above] < x[pixel] - 1):
            above += 1
        other = above
        while y[other] == y[pixel] - 1 and x[other] <= x[pixel] + 1:
            first, second = other, pixel
            while parent[first] != first:
                first = parent[first]
            while parent[second] != second:
                second = parent[second]
            parent[first] = parent[second] = parent[other] = parent[pixel] = min(first, second)
            other += 1
    numbers, count = np.empty_like(parent), 0
    for pixel in range(len(x)):
        numbers[pixel] = count if parent[pixel] == pixel else numbers[parent[pixel]]
        count += parent[pixel] == pixel
    return numbers
