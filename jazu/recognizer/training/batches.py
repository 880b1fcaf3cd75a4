"""An endless supply of augmented training batches."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from jazu.recognizer.preprocessing.word_image import InkImage, stack
from jazu.recognizer.training.augmentation import WIDTH_SCALE, augment
from jazu.recognizer.training.sample import Sample
from jazu.recognizer.training.stackmix import StackMix

SPLICED_SHARE = 0.3
# Crops are sorted by width this many batches at a time, so that little time goes into padding.
SORTED_BATCHES = 48


@dataclass(frozen=True)
class Batch:
    images: NDArray[np.float32]
    classes: NDArray[np.int32]  # padded with the blank
    ruled_out: NDArray[np.bool_] | None = None  # crops x classes


@dataclass
class Batches:
    samples: Sequence[Sample]
    size: int
    augmentations: Collection[str]
    random: np.random.Generator
    stackmix: StackMix | None = None  # set once the network can find letters
    stack: Callable[[list[InkImage]], NDArray[np.float32]] = stack

    def __iter__(self) -> Iterator[Batch]:
        supply = self._shuffled()
        while True:
            pool = [next(supply) for _ in range(self.size * SORTED_BATCHES)]
            stretch = self.random.uniform(*WIDTH_SCALE, len(pool)) if "scale" in self.augmentations else 1
            widths = np.ceil(np.array([sample.image.shape[1] for sample in pool]) * stretch).astype(int)
            for chosen in self.random.permutation(np.argsort(widths).reshape(-1, self.size)):
                yield self._batch([pool[index] for index in chosen], widths[chosen].tolist())

    def _shuffled(self) -> Iterator[Sample]:
        while True:
            for index in self.random.permutation(len(self.samples)):
                if self.stackmix and self.random.random() < SPLICED_SHARE:
                    yield self.stackmix.respell(self.samples[index], self.random)
                else:
                    yield self.samples[index]

    def _batch(self, samples: list[Sample], widths: list[int]) -> Batch:
        classes = np.zeros((len(samples), max(len(sample.classes) for sample in samples)), np.int32)
        images = []
        for row, sample, width in zip(classes, samples, widths, strict=True):
            row[: len(sample.classes)] = sample.classes
            images.append(augment(sample.image, width, self.augmentations, self.random))
        masks = np.broadcast_arrays(*([False] if sample.ruled_out is None else sample.ruled_out for sample in samples))
        return Batch(self.stack(images), classes, np.array(masks))
