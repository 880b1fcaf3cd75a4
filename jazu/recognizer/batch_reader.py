"""Reads one batch of crops after another, each in the language that it turns out to be in.

A doubtful crop is read again in two other shapes, and the three readings vote. See docs/language.md.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import tee
from typing import NamedTuple

import cv2
import numpy as np

from jazu.images import Pixels
from jazu.recognizer.decoding.dictionary_correction import DictionaryCorrection
from jazu.recognizer.decoding.language_decoder import Decoded, LanguageDecoder, adapted_to, leading_language
from jazu.recognizer.decoding.settings import DEFAULT_WIDTH
from jazu.recognizer.inference.logits import Logits, Reading
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.preprocessing import InkImage
from jazu.recognizer.reader import Reader, thread_count

# A reading with less confidence than this gets a second look.
SURE_ENOUGH = 0.5
# A thread decodes this many crops at a time.
DECODING_CHUNK_CROPS = 32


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


class BatchReader:
    def __init__(
        self,
        reader: Reader,
        language: Language,
        *,
        uses_language: bool = True,
        looks_again: bool = True,
        width: int | None = None,
        correction: DictionaryCorrection | None = None,
        on_detection: Callable[[str | None], None] | None = None,
    ) -> None:
        """Without `uses_language`, spelling only helps to find the batch's script, and a `width` of None is greedy."""
        self._decoder = LanguageDecoder.for_model(reader.model, language, width or DEFAULT_WIDTH)
        self.language = language
        self.reader = reader.decoding_with(self._decoder)
        self._uses_language, self._width, self._correction, self._on_detection = (
            uses_language,
            width,
            correction,
            on_detection,
        )
        self._looks_again = looks_again and reader.model.decoding == "ctc"
        self._announced: set[str | None] = set()

    def read(self, crops: Iterable[Pixels]) -> list[Reading]:
        for_network, inks = tee(map(self.reader.model.preprocessing.apply, crops))
        outputs = self.reader.map_ink(lambda logits: logits, for_network)
        if outputs and (self._uses_language or len(self._decoder.scripts) > 1):
            # A batch of a few crops leans on the batch before it.
            self._decoder = adapted_to(self._decoder, outputs)
            self._announce()
        both = list(zip(outputs, inks, strict=True))
        chunks = (both[at : at + DECODING_CHUNK_CROPS] for at in range(0, len(both), DECODING_CHUNK_CROPS))
        with ThreadPoolExecutor(thread_count()) as pool:
            return [reading for chunk in pool.map(self._readings, chunks) for reading in chunk]

    def _readings(self, chunk: list[tuple[Logits, InkImage]]) -> list[Reading]:
        outputs = [logits for logits, _ in chunk]
        readings = self._with_language(chunk) if self._uses_language else list(map(self._by_ink, outputs))
        return list(map(self._correction.correct, outputs, readings)) if self._correction else readings

    def _with_language(self, chunk: list[tuple[Logits, InkImage]]) -> list[Reading]:
        looks = [[self._decoder.decode(logits)] for logits, _ in chunk]
        if self._looks_again:
            doubtful = [place for place, (first,) in enumerate(looks) if first.confidence < SURE_ENOUGH]
            for view in VIEWS:
                outputs = self.reader.logits_of_ink([view.of(chunk[place][1]) for place in doubtful])
                for place, logits in zip(doubtful, outputs, strict=True):
                    looks[place].append(self._decoder.decode(logits))
        return [vote([first, *more]) if more else Reading(first.text, first.confidence) for first, *more in looks]

    def _by_ink(self, logits: Logits) -> Reading:
        in_script = self._decoder.in_likeliest_script(logits)
        if self._width is None:
            return in_script.reading_of(in_script.best_classes())
        from jazu.recognizer.decoding.beam_search import BeamSearch

        return BeamSearch(self._width).read(in_script)

    def _announce(self) -> None:
        language = leading_language(self._decoder)
        if self._on_detection and self._uses_language and language not in self._announced:
            self._announced.add(language)
            self._on_detection(language)
