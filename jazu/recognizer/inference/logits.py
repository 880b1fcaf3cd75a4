"""What a model makes of one crop."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from jazu.recognizer.decoding import ctc
from jazu.recognizer.decoding.settings import Calibration
from jazu.text.comparing import normalise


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
