"""An endless supply of training batches, with random changes so that the network meets no crop twice alike."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import cv2
import numpy as np
from numpy.typing import NDArray

from jazu.recognizer.decoding.ctc import BLANK, LogProbabilities
from jazu.recognizer.preprocessing import SIDE_MARGIN_PX, InkImage, padded_width, stack

# Crops are sorted by width this many batches at a time, as padding mixed widths makes a step two thirds slower.
SORTED_BATCHES = 48

AUGMENTATIONS = ("shift", "scale", "slant", "elastic", "noise", "strike", "blot", "stackmix", "pen", "mask")
# With 500 labels these cut the errors by about 30%. `shift` and `elastic` gain only together; `slant`, `strike`, `blot`
# and `stackmix` gained nothing.
DEFAULT_AUGMENTATIONS = frozenset({"shift", "scale", "elastic", "noise"})
# A network learns from its own readings only where it is made to find them in a harder image.
STRONG_AUGMENTATIONS = DEFAULT_AUGMENTATIONS | {"slant", "pen", "mask"}

WIDTH_SCALE = (0.82, 1.18)
HEIGHT_SCALE = (0.82, 1.15)
MAX_SLANT = 0.25  # columns for each row
# The augmentations' lengths are in image heights.
MAX_SHIFT = 0.05
ELASTIC_CELL = 0.35
ELASTIC_REACH = 0.035
BLOT_RADIUS = (0.06, 0.2)
INK_GAMMA_SPREAD = 0.3
MAX_GRAIN_GREY_LEVELS = 20
STRUCK_SHARE = 0.15
BLOTTED_SHARE = 0.3
MASK_WIDTH = (0.06, 0.2)
MASKS_FOR_EACH_HEIGHT = 0.4  # of the image's width
PEN_CHANGE = (-0.6, 0.9)  # towards a stroke one pixel thinner, or thicker
# StackMix makes this share of the crops anew, from pieces of up to so many letters.
SPLICED_SHARE = 0.3
MAX_PIECE_LETTERS = 3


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
    stackmix: "StackMix | None" = None  # set once the network can find letters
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


def augment(image: InkImage, width: int, kinds: Collection[str], random: np.random.Generator) -> InkImage:
    """Return the image at about `width` columns. The caller picks that, as it sorts crops into batches by width."""
    image = _warped(image, width, kinds, random)
    height, width = image.shape
    if "pen" in kinds:
        change = random.uniform(*PEN_CHANGE)
        other = (cv2.dilate if change > 0 else cv2.erode)(image, np.ones((2, 2), np.uint8))
        image = np.asarray(cv2.addWeighted(image, 1 - abs(change), other, abs(change), 0), np.uint8)
    if "mask" in kinds:
        for left in random.integers(width, size=random.poisson(MASKS_FOR_EACH_HEIGHT * width / height)):
            image[:, left : left + round(random.uniform(*MASK_WIDTH) * height)] = 0
    if "strike" in kinds and random.random() < STRUCK_SHARE:
        left, right = np.round(random.uniform(0.3, 0.7, 2) * height).astype(int).tolist()
        cv2.line(image, (0, left), (width, right), random.uniform(130, 255), 1, cv2.LINE_AA)
    if "blot" in kinds and random.random() < BLOTTED_SHARE:
        centre = (int(random.integers(width)), int(random.integers(height)))
        across, down = np.round(random.uniform(*BLOT_RADIUS, 2) * height).astype(int).tolist()
        cv2.ellipse(image, centre, (across, down), 0, 0, 360, 255 * int(random.integers(2)), cv2.FILLED)
    if "noise" in kinds:
        tones = 255 * (np.arange(256, dtype=np.float32) / 255) ** random.lognormal(0, INK_GAMMA_SPREAD)
        grain = random.standard_normal(image.shape, np.float32) * random.uniform(0, MAX_GRAIN_GREY_LEVELS)
        image = np.clip(tones[image] * random.uniform(0.75, 1.15) + grain, 0, 255).astype(np.uint8)
    return image


def _warped(image: InkImage, width: int, kinds: Collection[str], random: np.random.Generator) -> InkImage:
    height = len(image)
    slant = random.uniform(-MAX_SLANT, MAX_SLANT) if "slant" in kinds else 0
    squeeze = random.uniform(*HEIGHT_SCALE) if "scale" in kinds else 1
    right, down = random.uniform((0, -1), (2, 1)) * MAX_SHIFT * height if "shift" in kinds else (0, 0)
    overhang = abs(slant) * height / 4
    # For each pixel of the result, the place in the image that it is taken from.
    rows = np.arange(height, dtype=np.float32)[:, None] - (height - 1) / 2
    columns = np.arange(round(width + right + 2 * overhang), dtype=np.float32)
    source = np.empty((height, len(columns), 2), np.float32)
    source[..., 0] = (columns - right - overhang + slant * rows) * (image.shape[1] / width)
    source[..., 1] = (rows - down) / squeeze + (height - 1) / 2
    if "elastic" in kinds:
        cells = [2 + int(side / (ELASTIC_CELL * height)) for side in source.shape[:2]]
        pulls = random.standard_normal((*cells, 2), np.float32) * np.float32(ELASTIC_REACH * height)
        source += cv2.resize(pulls, (len(columns), height))
    return np.asarray(cv2.remap(image, source[..., 0], source[..., 1], cv2.INTER_LINEAR), np.uint8)


class StackMix:
    """New words spliced from real letters, cut where the network finds them (Shonenkov et al., 2021)."""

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
