"""Hundreds of short texts in one string, for code that scores them all and then needs only a few."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import overload

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class PackedTexts(Sequence[str]):
    joined: str
    borders: NDArray[np.int64]  # 0, and then where each text ends

    @classmethod
    def of(cls, texts: Sequence[str]) -> "PackedTexts":
        if isinstance(texts, PackedTexts):
            return texts
        return cls("".join(texts), np.array([0, *map(len, texts)], np.int64).cumsum())

    @property
    def lengths(self) -> NDArray[np.int64]:
        return self.borders[1:] - self.borders[:-1]

    def __len__(self) -> int:
        return len(self.borders) - 1

    def __iter__(self) -> Iterator[str]:
        return (self.joined[start:end] for start, end in pairwise(self.borders.tolist()))

    @overload
    def __getitem__(self, place: int) -> str: ...

    @overload
    def __getitem__(self, place: slice) -> list[str]: ...

    def __getitem__(self, place: int | slice) -> str | list[str]:
        found = range(len(self))[place]
        if isinstance(found, range):
            return [self[number] for number in found]
        return self.joined[self.borders[found] : self.borders[found + 1]]
