"""An endless supply of augmented training batches."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from jazu.recognizer.decoding.ctc import BLANK, LogProbabilities
from jazu.recognizer.preprocessing.word_image import SIDE_MARGIN_PX, InkImage, padded_width, stack
from jazu.recognizer.training.augmentation import WIDTH_SCALE, augment


@dataclass(frozen=True, eq=False, slots=True)
class Sample:
    """A preprocessed crop, and its label as the network's classes."""

    image: InkImage
    classes: tuple[int, ...]
    # For each class, whether it sits this crop out: the network is then neither taught to use it nor to avoid it.
    ruled_out: NDArray[np.bool_] | None = None

    @property
    def spelling(self) -> list[int]:
        """What a right reading holds: a tile that shows no letter has the blank's class, and reads as nothing."""
        return [number for number in self.classes if number != BLANK]


MAX_PIECE_LETTERS = 3


class StackMix:
    def __init__(self, samples: Sequence[Sample], outputs: Sequence[LogProbabilities]) -> None:
        self._pieces: defaultdict[tuple[int, ...], list[InkImage]] = defaultdict(list)
        for sample, frames in zip(samples, outputs, strict=True):
            cuts = letter_borders(sample, frames)
            for first in range(len(cuts) - 1):
                for last in range(first + 1, min(first + MAX_PIECE_LETTERS + 1, len(cuts))):
                    self._pieces[sample.classes[first:last]].append(sample.image[:, cuts[first] : cuts[last]])

    def respell(self, sample: Sample, random: np.random.Generator) -> Sample:
        """The same label from other words' letters, or the sample itself if one of its letters was never found."""
        parts, rest = [], sample.classes
        while rest:
            length = min(len(rest), int(random.integers(1, MAX_PIECE_LETTERS + 1)))
            while length and rest[:length] not in self._pieces:
                length -= 1
            if not length:
                return sample
            pieces = self._pieces[rest[:length]]
            parts.append(pieces[random.integers(len(pieces))])
            rest = rest[length:]
        return Sample(np.hstack(parts), sample.classes)


def letter_borders(sample: Sample, frames: LogProbabilities) -> list[int]:
    """The columns halfway between letters, with both ends; none if the network misreads the sample."""
    width = sample.image.shape[1]
    columns_per_frame = padded_width(width) / len(frames)
    found, centres, frame = [], [], 0
    for number, run in groupby(frames.argmax(axis=1).tolist()):
        length = len(list(run))
        if number != BLANK:
            found.append(number)
            centres.append((frame + length / 2) * columns_per_frame - SIDE_MARGIN_PX)
        frame += length
    cuts = [0, *(round((left + right) / 2) for left, right in pairwise(centres)), width]
    return cuts if tuple(found) == sample.classes and all(left < right for left, right in pairwise(cuts)) else []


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
