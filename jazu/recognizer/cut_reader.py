"""Reads pieces of a page while it is being cut: is this one word, two, or none?"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from jazu.images import Pixels
from jazu.recognizer.decoding import ctc
from jazu.recognizer.decoding.language_decoder import Decoded, LanguageDecoder, after_reading
from jazu.recognizer.inference.logits import Logits
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.preprocessing import SIDE_MARGIN_PX, padded_width
from jazu.recognizer.reader import Reader
from jazu.recognizer.starter import starter_path
from jazu.text.alphabets import Alphabet

SPACE_REACH_FRAMES = 2.5  # a place on the crop is known only so well, once its slant is undone
LEAST_READABLE_SHARE = 0.75  # of an alphabet's letters
ALIGNED_SPACE_WEIGHT = 0.3  # words that were cut as one have little space between them
IMPOSSIBLE = -30.0
NO_TEXT_COST = 8.0


@dataclass(frozen=True)
class PieceReading:
    """A place on the crop is a share of its width."""

    logits: Logits
    columns: int  # of the image that the network saw
    decoder: LanguageDecoder

    @property
    def text(self) -> str:
        return self.as_one_word.text

    @property
    def score(self) -> float:
        """Of the best text with no space, by the ink and the language, in nats."""
        return _score(self.as_one_word)

    @property
    def fit(self) -> float:
        """The score, less what was lost by keeping to one script."""
        return self.score - self.as_one_word.found.mask_loss

    @property
    def cost(self) -> float:
        """What the ink and the language charge for each character of that text: about 2 for a plain word."""
        found = self.as_one_word.found
        return -(found.log_likelihood + found.log_prior) / (len(found.classes) + 1) if self.text else NO_TEXT_COST

    @property
    def spelling_cost(self) -> float:
        """What the language alone charges for the whole text."""
        return -self.as_one_word.found.log_prior

    @cached_property
    def letter_share(self) -> float:
        """Of the characters that the ink alone shows, hyphens and stops aside."""
        marks = [self.logits.alphabet[number - 1] for number in self.logits.best_classes()]
        marks = [mark for mark in marks if mark not in " .,-'"]
        return sum(map(str.isalpha, marks)) / len(marks) if marks else 0.0

    def log_chance_of_space(self, place: float) -> float:
        return float(np.logaddexp.reduce(self._spaces[self._frames_near(place)]))

    def score_apart(self, place: float) -> float:
        """As `score`, for two words that part there."""
        near = self._frames_near(place)
        frame = near[np.argmax(self._spaces[near] - 0.5 * (near + 0.5 - self._frame_at(place)) ** 2)]
        halves = self._joined.frames[:frame], self._joined.frames[frame:]
        return sum(_score(self.decoder.decode(replace(self._joined, frames=half))) for half in halves if len(half))

    def likeliest_space(self) -> tuple[float, float]:
        """Its place and its chance."""
        frame = int(self._spaces.argmax())
        return self._place_of(frame), math.exp(self._spaces[frame])

    def place_between(self, left: str, right: str) -> float | None:
        """Where the space is aligned, if the crop holds these two texts. None if they cannot fit in it."""
        frames, (before, after) = self._joined.frames, map(self._classes, (left, right))
        fits = [
            ctc.log_likelihood(frames[:at], before)
            + ctc.log_likelihood(frames[at + 1 :], after)
            + frames[at, ctc.BLANK]
            for at in range(1, len(frames) - 1)
        ]
        weights = np.array(fits) + ALIGNED_SPACE_WEIGHT * self._spaces[1:-1]
        return self._place_of(1 + int(weights.argmax())) if np.isfinite(weights).any() else None

    def misfit(self, text: str) -> float:
        """By how many nats the ink prefers its own reading to the text."""
        own = self._joined.score(self._joined.best_classes())
        return own - self._joined.score(self._classes(text))

    def _classes(self, text: str) -> list[int]:
        """Without the spaces, and whatever the model lacks."""
        return [number for number in (self.logits.alphabet.find(mark) + 1 for mark in text.replace(" ", "")) if number]

    def _place_of(self, frame: int) -> float:
        return ((frame + 0.5) / len(self._spaces) * padded_width(self.columns) - SIDE_MARGIN_PX) / self.columns

    def _frame_at(self, place: float) -> float:
        return (SIDE_MARGIN_PX + place * self.columns) / padded_width(self.columns) * len(self._spaces)

    def _frames_near(self, place: float) -> NDArray[np.intp]:
        frame = self._frame_at(min(max(place, 0), 1))
        return np.flatnonzero(np.abs(np.arange(len(self._spaces)) + 0.5 - frame) <= SPACE_REACH_FRAMES)

    @property
    def _space_class(self) -> int:
        return self.logits.alphabet.index(" ") + 1

    @property
    def _spaces(self) -> ctc.LogProbabilities:
        return self.logits.frames[:, self._space_class]

    @cached_property
    def _joined(self) -> Logits:
        frames = self.logits.frames.copy()
        frames[:, ctc.BLANK] = np.logaddexp(frames[:, ctc.BLANK], self._spaces)
        frames[:, self._space_class] = IMPOSSIBLE
        return replace(self.logits, frames=frames)

    @cached_property
    def as_one_word(self) -> Decoded:
        return self.decoder.decode(self._joined)


@dataclass(frozen=True)
class CutReader:
    reader: Reader
    decoder: LanguageDecoder

    def read(self, crop: Pixels) -> PieceReading:
        image = self.reader.model.preprocessing.apply(crop)
        return PieceReading(self.reader.logits_of_ink([image])[0], image.shape[1], self.decoder)

    def adapted_to(self, words: Iterable[Pixels]) -> tuple["CutReader", list[PieceReading]]:
        """A reader that expects the one script, and the language, of these words; and their readings in that script."""
        first = list(map(self.read, words))
        decoders = [self.decoder.expecting([replace(script, share=1.0)]) for script in self.decoder.scripts]
        in_each = ([replace(reading, decoder=decoder) for reading in first] for decoder in decoders)
        best = max(in_each, key=lambda readings: sum(reading.fit for reading in readings))
        return replace(self, decoder=after_reading(best[0].decoder, [reading.as_one_word for reading in best])), best


@cache
def cut_reader_for(alphabet: Alphabet | None) -> CutReader | None:
    """Always the shipped model, so that a page gives the same words in every project. None if it lacks the alphabet."""
    reader = Reader.load(starter_path())
    if alphabet and len(set(alphabet.small) & set(reader.model.alphabet)) < LEAST_READABLE_SHARE * len(alphabet.small):
        return None
    return CutReader(reader, LanguageDecoder.for_model(reader.model, Language(alphabet)).narrowed())


def _score(decoded: Decoded) -> float:
    return float(decoded.found.scores.max())
