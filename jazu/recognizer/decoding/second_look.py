"""A doubtful crop is read again in two other shapes, and the three readings vote. See docs/language.md."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from jazu.recognizer.decoding.language_decoder import Decoded
from jazu.recognizer.inference.logits import Reading
from jazu.recognizer.preprocessing.word_image import InkImage

# A reading with less confidence than this gets a second look.
SURE_ENOUGH = 0.5


class View(NamedTuple):
    shear: float
    height: float
    width: float

    def of(self, ink: InkImage) -> InkImage:
        rows, columns = ink.shape
        middle = rows / 2
        matrix = [[self.width, self.shear, -self.shear * middle], [0, self.height, (1 - self.height) * middle]]
        size = (max(1, round(columns * self.width)), rows)
        return np.asarray(cv2.warpAffine(ink, np.array(matrix), size), np.uint8)


# Preprocessing has to guess a word's slant and size. These views undo a wrong guess in either direction.
VIEWS = (View(0.15, 0.88, 0.87), View(-0.1, 1.1, 1.12))


def vote(looks: Sequence[Decoded]) -> Reading:
    """The text with the most probability in all the beams. Each look is as sure of it as its share there allows."""
    beams = [look.alternatives for look in looks]
    votes: dict[str, float] = defaultdict(float)
    for beam in beams:
        for text, share in beam.items():
            votes[text] += share
    winner = max(votes, key=votes.__getitem__)
    confidences = [
        look.confidence * beam.get(winner, 0.0) / max(beam.values()) for look, beam in zip(looks, beams, strict=True)
    ]
    # The mean alone is too modest, as a vote is right more often than one look; the highest alone is too bold.
    return Reading(winner, (sum(confidences) / len(looks) + max(confidences)) / 2)
