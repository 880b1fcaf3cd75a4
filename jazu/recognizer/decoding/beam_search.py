"""Prefix beam search (Hannun et al., 2014), which sums over the frame sequences that spell one text."""

import heapq
import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from jazu.recognizer.decoding.ctc import BLANK, LogProbabilities
from jazu.recognizer.inference.attention import END, AttentionLogits
from jazu.recognizer.inference.logits import Logits, Reading
from jazu.recognizer.language.ngrams import EDGE, Language

DEFAULT_WIDTH = 16
# A class less likely than this in a frame is not tried there.
MIN_LOG_PROBABILITY = -9.0
# The language's say against the network's, in natural logs.
LANGUAGE_WEIGHT = 0.3
# Offsets what the language charges for each letter, or it would favour dropping them.
LETTER_BONUS = 0.7
KNOWN_WORD_BONUS = 1.2

Prefix = tuple[int, ...]


@dataclass(frozen=True)
class BeamSearch:
    """A language only weighs in: a word that it has never met still wins if the ink is clear."""

    width: int = DEFAULT_WIDTH
    language: Language | None = None

    def read(self, look: Logits) -> Reading:
        if isinstance(look, AttentionLogits):
            return look.reading_of(self._best_written(look))
        return look.reading_of(self.best(look.frames, look.alphabet))

    def best(self, frames: LogProbabilities, alphabet: str) -> Prefix:
        # For each prefix, its probability so far when the last frame was a blank, and when it was a letter.
        beams: dict[Prefix, list[float]] = {(): [1.0, 0.0]}
        for frame in frames:
            tried = np.flatnonzero(frame >= min(MIN_LOG_PROBABILITY, frame.max()))
            chances = list(zip(tried.tolist(), np.exp(frame[tried]).tolist(), strict=True))
            grown: defaultdict[Prefix, list[float]] = defaultdict(lambda: [0.0, 0.0])
            for prefix, (after_blank, after_letter) in beams.items():
                text = _spelt(prefix, alphabet) if self.language else ""
                for number, chance in chances:
                    if number == BLANK:
                        grown[prefix][0] += (after_blank + after_letter) * chance
                        continue
                    is_repeat = prefix[-1:] == (number,)
                    if is_repeat:
                        grown[prefix][1] += after_letter * chance
                    arriving = after_blank if is_repeat else after_blank + after_letter
                    grown[(*prefix, number)][1] += arriving * chance * self._letter_factor(text, alphabet[number - 1])
            kept = heapq.nlargest(self.width, grown.items(), key=lambda beam: sum(beam[1]))
            best = sum(kept[0][1])  # Dividing by it keeps a long text from underflowing.
            beams = {prefix: [after_blank / best, after_letter / best] for prefix, (after_blank, after_letter) in kept}
        return max(beams, key=lambda prefix: sum(beams[prefix]) * self._ending_factor(_spelt(prefix, alphabet)))

    def _best_written(self, look: AttentionLogits) -> Prefix:
        """The plain search, for a decoder that writes one character at a time."""
        beams: dict[Prefix, float] = {(): 0.0}
        ended: dict[Prefix, float] = {}
        for _ in range(look.most_characters + 1):
            grown = {}
            for (prefix, score), following in zip(beams.items(), look.following(list(beams)), strict=True):
                text = _spelt(prefix, look.alphabet)
                ended[prefix] = score + following[END] + math.log(self._ending_factor(text))
                for number in (np.flatnonzero(following[1:] >= MIN_LOG_PROBABILITY) + 1).tolist():
                    factor = self._letter_factor(text, look.alphabet[number - 1])
                    grown[*prefix, number] = score + following[number] + math.log(factor)
            hopeless = max(ended.values()) + MIN_LOG_PROBABILITY
            kept = heapq.nlargest(self.width, grown, key=grown.__getitem__)
            if not (beams := {prefix: grown[prefix] for prefix in kept if grown[prefix] > hopeless}):
                break
        return max(ended, key=ended.__getitem__)

    def _letter_factor(self, before: str, letter: str) -> float:
        if not self.language:
            return 1.0
        return math.exp(
            LANGUAGE_WEIGHT * self.language.log_probability(before, letter) + LETTER_BONUS * letter.isalpha()
        )

    def _ending_factor(self, text: str) -> float:
        if not self.language:
            return 1.0
        ending = LANGUAGE_WEIGHT * self.language.log_probability(text, EDGE)
        return math.exp(ending + KNOWN_WORD_BONUS * self.language.knows(text))


def _spelt(prefix: Prefix, alphabet: str) -> str:
    return "".join(alphabet[number - 1] for number in prefix)
