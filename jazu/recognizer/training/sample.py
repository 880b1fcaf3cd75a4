from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from jazu.recognizer.decoding.ctc import BLANK
from jazu.recognizer.preprocessing.word_image import InkImage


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
