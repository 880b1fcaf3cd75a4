"""StackMix (Shonenkov et al., 2021): new words spliced from real letters, cut where the network finds them."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np

from jazu.recognizer.decoding.ctc import BLANK, LogProbabilities
from jazu.recognizer.preprocessing.word_image import SIDE_MARGIN_PX, InkImage, padded_width
from jazu.recognizer.training.sample import Sample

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
