"""An endless supply of distorted training batches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from jazu.recognizer.preprocessing import InkImage, stack

BATCH_CROPS = 16
WIDTH_SCALE = (0.8, 1.2)
HEIGHT_SCALE = (0.8, 1.1)
MAX_SLANT = 0.3  # columns for each row
MAX_SHIFT_IN_HEIGHTS = 0.07
INK_STRENGTH = (0.7, 1.2)


@dataclass(frozen=True)
class Sample:
    image: InkImage
    classes: list[int]


@dataclass(frozen=True)
class Batch:
    images: NDArray[np.float32]
    classes: NDArray[np.int32]  # padded with the blank


def endless_batches(samples: Sequence[Sample], random: np.random.Generator) -> Iterator[Batch]:
    widths = np.array([sample.image.shape[1] for sample in samples])
    while True:
        # Crops of like width share a batch, so that little time goes into padding.
        stretch = random.uniform(*WIDTH_SCALE, len(samples))
        order = np.argsort(widths * stretch)
        for start in random.permutation(range(0, len(samples), BATCH_CROPS)):
            chosen = order[start : start + BATCH_CROPS]
            classes = np.zeros((len(chosen), max(len(samples[index].classes) for index in chosen)), np.int32)
            for row, index in zip(classes, chosen, strict=True):
                row[: len(samples[index].classes)] = samples[index].classes
            yield Batch(stack([_distort(samples[index].image, stretch[index], random) for index in chosen]), classes)


def _distort(image: InkImage, stretch: float, random: np.random.Generator) -> InkImage:
    height, width = image.shape
    slant = random.uniform(-MAX_SLANT, MAX_SLANT)
    squeeze = random.uniform(*HEIGHT_SCALE)
    overhang = abs(slant) * height / 2
    shift = height * (random.uniform(-MAX_SHIFT_IN_HEIGHTS, MAX_SHIFT_IN_HEIGHTS) + (1 - squeeze) / 2)
    matrix = np.array([[stretch, slant, overhang / 2 - slant * height / 2], [0, squeeze, shift]])
    warped = cv2.warpAffine(image, matrix, (round(width * stretch + overhang) + 1, height))
    return np.asarray(cv2.convertScaleAbs(warped, alpha=random.uniform(*INK_STRENGTH)), dtype=np.uint8)
