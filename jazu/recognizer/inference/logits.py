"""What a model makes of one crop, whether it has CTC or a decoder that writes one character at a time."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from jazu.recognizer.decoding import ctc
from jazu.recognizer.decoding.ctc import LogProbabilities, log_softmax
from jazu.recognizer.decoding.settings import Calibration
from jazu.text.comparing import normalise

END_OF_TEXT = 0  # in place of the blank's class; it starts an attention decoder's text too
MOST_CHARACTERS = 200
# A decoder that never ends its text is stopped at the length that the trainer accepts.
CHARACTERS_PER_FRAME = 2

AttentionDecoder = Callable[[NDArray[np.float32], NDArray[np.int32]], NDArray[np.float32]]
"""From the encoder's frames and the class before each place, to each place's logits; all with a batch axis."""


@dataclass(frozen=True)
class Reading:
    """The model's text for a crop, which may be empty, and the probability that it is exactly right."""

    text: str
    confidence: float


def page_text(lines: Iterable[Iterable[Reading]]) -> str:
    """Words and lines that were read as nothing leave no gap."""
    texts = (" ".join(reading.text for reading in line if reading.text) for line in lines)
    return "\n".join(text for text in texts if text)


class TextDecoder(Protocol):
    """Knows which characters may be read together, and which texts are likely."""

    def read(self, logits: "Logits") -> Reading: ...

    def in_likeliest_script(self, logits: "Logits") -> "Logits": ...

    def characters_for(self, text: str) -> str: ...


@lru_cache(64)
def classes_of(characters: str, alphabet: str) -> NDArray[np.int64]:
    """Class 0, and then the class of each character."""
    return np.array([ctc.BLANK, *(alphabet.index(character) + 1 for character in characters)], np.int64)


@dataclass(frozen=True, eq=False)
class Logits:
    """The network's output for a crop, from which any text can be scored without running it again."""

    frames: ctc.LogProbabilities
    alphabet: str
    calibration: Calibration
    text_decoder: TextDecoder | None = field(default=None, kw_only=True, repr=False)

    @cached_property
    def reading(self) -> Reading:
        """With the language's help, if these came from a `Reader`."""
        return self.text_decoder.read(self) if self.text_decoder else self.ink_reading

    @cached_property
    def ink_reading(self) -> Reading:
        """The greedy reading, made with no spelling model."""
        logits = self.text_decoder.in_likeliest_script(self) if self.text_decoder else self
        return logits.reading_of(logits.best_classes())

    @cached_property
    def ink_text(self) -> str:
        """That of `ink_reading`, without the cost of its confidence."""
        logits = self.text_decoder.in_likeliest_script(self) if self.text_decoder else self
        return logits.text_of(logits.best_classes())

    def within(self, characters: str) -> "Logits":
        """As if the network had no other characters."""
        if characters == self.alphabet:
            return self
        frames = ctc.log_softmax(self.frames[:, classes_of(characters, self.alphabet)])
        return Logits(np.ascontiguousarray(frames), characters, self.calibration)

    @property
    def class_count(self) -> int:
        return self.frames.shape[1]

    def best_classes(self) -> list[int]:
        return ctc.best_path(self.frames)

    def score(self, classes: Sequence[int]) -> float:
        return ctc.log_likelihood(self.frames, classes)

    def reading_of(self, classes: Sequence[int]) -> Reading:
        return Reading(self.text_of(classes), self.calibration.confidence(self.score(classes)))

    def text_of(self, classes: Sequence[int]) -> str:
        return normalise("".join(self.alphabet[number - 1] for number in classes))

    def log_likelihood(self, text: str) -> float | None:
        """The natural log of the text's probability by the ink alone, among the texts in its script.

        It is None if the text holds a character outside the alphabet, and minus infinity if it cannot fit in the crop.
        """
        text = normalise(text)
        logits = self.within(self.text_decoder.characters_for(text)) if self.text_decoder else self
        classes = [logits.alphabet.find(character) + 1 for character in text]
        return None if ctc.BLANK in classes else logits.score(classes)


@dataclass(frozen=True, eq=False)
class AttentionLogits(Logits):
    """Of a decoder that writes one character at a time. Its `frames` are the encoder's features."""

    decoder: AttentionDecoder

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
        while (
            len(classes) < self.most_characters
            and (following := int(self.following([classes]).argmax())) != END_OF_TEXT
        ):
            classes.append(following)
        return classes

    def score(self, classes: Sequence[int]) -> float:
        if len(classes) > self.most_characters:
            return -math.inf
        (places,) = self._places([classes])
        return float(places[np.arange(len(places)), [*classes, END_OF_TEXT]].sum())

    def following(self, prefixes: Sequence[Sequence[int]]) -> LogProbabilities:
        """For prefixes of one length, the log probability of each class after each."""
        return self._places(prefixes)[:, -1]

    def _places(self, prefixes: Sequence[Sequence[int]]) -> LogProbabilities:
        frames = np.repeat(self.frames[None], len(prefixes), axis=0).astype(np.float32)
        return log_softmax(self.decoder(frames, np.array([[END_OF_TEXT, *prefix] for prefix in prefixes], np.int32)))
