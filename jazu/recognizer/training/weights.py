"""A network's weights as plain arrays: stored, grown for new characters, and averaged."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import keras
import numpy as np
from numpy.typing import NDArray

Arrays = list[NDArray[Any]]


def to_npz(arrays: Arrays) -> bytes:
    buffer = io.BytesIO()
    np.savez(buffer, *arrays)
    return buffer.getvalue()


def from_npz(data: bytes) -> Arrays:
    with np.load(io.BytesIO(data), allow_pickle=False) as archive:
        return [archive[f"arr_{number}"] for number in range(len(archive.files))]


def with_more_classes(learnt: Arrays, fresh: Arrays) -> Arrays:
    """Keep all that was learnt, and take the added classes' outputs and embeddings from a fresh network."""
    *hidden, kernel, bias = learnt
    known = len(bias)
    # A new character starts as unlikely as the least likely known one, so that it spoils no reading at first.
    return [
        *(
            np.concatenate([old, new[known:]]) if old.shape != new.shape and len(old) == known else old
            for old, new in zip(hidden, fresh[:-2], strict=True)
        ),
        np.concatenate([kernel, fresh[-2][..., known:] / 10], axis=-1),
        np.concatenate([bias, np.full(len(fresh[-1]) - known, bias.min(), bias.dtype)]),
    ]


class WeightAverage:
    """A running average, which reads better than the network does in mid-training."""

    def __init__(self, network: keras.Model, kept_share: float = 0.85) -> None:
        """Each update keeps `kept_share` of the average."""
        self._network, self._kept_share = network, kept_share
        self._average: Arrays = []
        self._updates = 0

    def update(self) -> None:
        now = self._network.get_weights()
        # The first weights soon fade, as the network changes fastest then.
        kept = min(self._kept_share, self._updates / (self._updates + 3))
        self._average = [kept * old + (1 - kept) * new for old, new in zip(self._average or now, now, strict=True)]
        self._updates += 1

    @contextmanager
    def in_use(self) -> Iterator[None]:
        own = self._network.get_weights()
        self._network.set_weights(self._average or own)
        try:
            yield
        finally:
            self._network.set_weights(own)
