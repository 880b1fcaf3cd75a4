"""What a model makes of one crop."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from jazu.recognizer.decoding import ctc
from jazu.recognizer.decoding.calibration import Calibration
from jazu.text.normalisation import normalise


@dataclass(frozen=True)
class Reading:
    """The model's text for a crop, which may be empty, and the probability that it is exactly right."""

    text: str
    confidence: float


def page_text(lines: Iterable[Iterable[Reading]]) -> str:
    """Words and lines that were read as nothing leave no gap."""
    texts = (" ".join(reading.text for reading in line if reading.text) for line in lines)
    return "\n".join(text for text in texts if text)


@dataclass(frozen=True, eq=False)
class Logits:
    """The network's output for a crop, from which any text can be scored without running it again."""

    frames: ctc.LogProbabilities
    alphabet: str
    calibration: Calibration

    @cached_property
    def reading(self) -> Reading:
        return self.reading_of(self.best_classes())

    @property
    def class_count(self) -> int:
        return self.frames.shape[1]

    def best_classes(self) -> list[int]:
        return ctc.best_path(self.frames)

    def score(self, classes: Sequence[int]) -> float:
        return ctc.log_likelihood(self.frames, classes)

    def reading_of(self, classes: Sequence[int]) -> Reading:
        text = normalise("".join(self.alphabet[number - 1] for number in classes))
        return Reading(text, self.calibration.confidence(self.score(classes)))

    def log_likelihood(self, text: str) -> float | None:
        """The natural log of the text's probability.

        It is None if the text holds a character outside the alphabet, and minus infinity if it cannot fit in the crop.
        """
        classes = [self.alphabet.find(character) + 1 for character in normalise(text)]
        return None if ctc.BLANK in classes else self.score(classes)
