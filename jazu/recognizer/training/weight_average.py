"""A running average of a network's weights, which reads better than the network does in mid-training."""

from collections.abc import Iterator
from contextlib import contextmanager

import keras

from jazu.recognizer.training.weights import Arrays


class WeightAverage:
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
