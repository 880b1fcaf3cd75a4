"""Reading with a decoder that writes one character at a time. Class 0 starts a text and ends it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from jazu.recognizer.decoding.ctc import LogProbabilities, log_softmax
from jazu.recognizer.inference.logits import Logits, classes_of

END = 0
MOST_CHARACTERS = 200
# A decoder that never ends its text is stopped at the length that the trainer accepts.
CHARACTERS_PER_FRAME = 2

Decoder = Callable[[NDArray[np.float32], NDArray[np.int32]], NDArray[np.float32]]
"""From the encoder's frames and the class before each place, to each place's logits; all with a batch axis."""


@dataclass(frozen=True, eq=False)
class AttentionLogits(Logits):
    """Its `frames` are the encoder's features."""

    decoder: Decoder

    @property
    def class_count(self) -> int:
        return self.following([[]]).shape[1]

    @property
    def most_characters(self) -> int:
        return min(CHARACTERS_PER_FRAME * len(self.frames), MOST_CHARACTERS)

    def within(self, characters: str) -> Logits:
        if characters == self.alphabet:
            return self
        kept = classes_of(characters, self.alphabet).astype(np.int32)
        return AttentionLogits(
            self.frames,
            characters,
            self.calibration,
            lambda frames, before: self.decoder(frames, kept[before])[..., kept],
        )

    def best_classes(self) -> list[int]:
        classes: list[int] = []
        while len(classes) < self.most_characters and (following := int(self.following([classes]).argmax())) != END:
            classes.append(following)
        return classes

    def score(self, classes: Sequence[int]) -> float:
        if len(classes) > self.most_characters:
            return -math.inf
        (places,) = self._places([classes])
        return float(places[np.arange(len(places)), [*classes, END]].sum())

    def following(self, prefixes: Sequence[Sequence[int]]) -> LogProbabilities:
        """For prefixes of one length, the log probability of each class after each."""
        return self._places(prefixes)[:, -1]

    def _places(self, prefixes: Sequence[Sequence[int]]) -> LogProbabilities:
        frames = np.repeat(self.frames[None], len(prefixes), axis=0).astype(np.float32)
        return log_softmax(self.decoder(frames, np.array([[END, *prefix] for prefix in prefixes], np.int32)))
