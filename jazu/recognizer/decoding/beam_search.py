"""Beam search over the ink alone. `language_decoder` adds the language."""

import heapq
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from jazu.recognizer.decoding.ctc import LogProbabilities
from jazu.recognizer.decoding.ctc_search import search
from jazu.recognizer.decoding.settings import DEFAULT_WIDTH
from jazu.recognizer.inference.attention import END, AttentionLogits
from jazu.recognizer.inference.logits import Logits, Reading
from jazu.recognizer.language.automaton import automaton_of
from jazu.recognizer.language.kneser_ney import train_spelling
from jazu.recognizer.language.text_prior import TextPrior, text_prior

# An attention decoder's class is not tried if it is less likely than this, nor its text if it is this far behind.
MIN_LOG_PROBABILITY = -9.0

Prefix = tuple[int, ...]


@dataclass(frozen=True)
class BeamSearch:
    width: int = DEFAULT_WIDTH

    def read(self, logits: Logits) -> Reading:
        if isinstance(logits, AttentionLogits):
            texts = written_texts(logits, self.width)
            return logits.reading_of(max(texts, key=texts.__getitem__))
        return logits.reading_of(self.best(logits.frames, logits.alphabet))

    def best(self, frames: LogProbabilities, alphabet: str) -> Prefix:
        texts, scores = search(np.exp(frames), _unweighted_prior(alphabet), 0.0, 0.0, self.width)
        return tuple(np.trim_zeros(texts[scores.argmax()], "b").tolist())


@lru_cache(8)
def _unweighted_prior(alphabet: str) -> TextPrior:
    return text_prior(alphabet, str.lower, automaton_of([train_spelling({})]), automaton_of([]), np.array([0.0, 1.0]))


def written_texts(logits: AttentionLogits, width: int) -> dict[Prefix, float]:
    """The likeliest texts of a decoder that writes one character at a time, with their log likelihoods."""
    beams: dict[Prefix, float] = {(): 0.0}
    ended: dict[Prefix, float] = {}
    for _ in range(logits.most_characters + 1):
        grown = {}
        for (prefix, score), following in zip(beams.items(), logits.following(list(beams)), strict=True):
            ended[prefix] = score + following[END]
            for number in (np.flatnonzero(following[1:] >= MIN_LOG_PROBABILITY) + 1).tolist():
                grown[*prefix, number] = score + following[number]
        hopeless = max(ended.values()) + MIN_LOG_PROBABILITY
        kept = heapq.nlargest(width, grown, key=grown.__getitem__)
        if not (beams := {prefix: grown[prefix] for prefix in kept if grown[prefix] > hopeless}):
            break
    return ended
