"""What the model and the language make of a crop's possible texts, before any answer is weighed."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from jazu.text.alphabets import Alphabet
from jazu.text.comparing import similarity
from jazu.text.packed_texts import PackedTexts

LETTER_BONUS = 2.0  # nats, or the language would favour dropping letters
# Writers misspell, so the language never puts a text further behind another than this, in nats.
MOST_LANGUAGE_GAP = 8.0
# Beyond about this many nats, a gap in the ink's log likelihood says little more.
INK_GAP_SCALE = 10.0
UNWRITABLE_TEXT_GAP = 2.0  # for a text with a character that the model lacks
# How many times likelier than a text the model finds its own reading, at most, if it supports that text.
SUPPORTED_TEXT_ODDS = 20
ANOTHER_WORD_BELOW_SIMILARITY = 0.5
SHORTEST_FIRM_WORD = 3
TELLING_CASE_GAP = 1.0  # nats

Scores = NDArray[np.float64]  # log probabilities; NaN where there is none


@dataclass(frozen=True)
class ModelEvidence:
    """It is stored with the crop. The defaults are what the evidence of release 0.1.0 meant."""

    reading: str
    log_likelihoods: Mapping[str, float | None]  # by the ink, of each text that may be written
    weight: float = 0.7  # of the ink on this crop, as a power of its likelihood
    is_proven: bool = True
    firm_reading: str | None = None  # with the language's help, if the model is sure of it
    log_priors: Mapping[str, float | None] = field(default_factory=dict)  # by the language, with small first letters
    # For each typed text: the log odds of all the texts one letter from it that are not listed, against it.
    unlisted_neighbours: Mapping[str, float] = field(default_factory=dict)
    model_id: int | None = None

    def without_language(self) -> "ModelEvidence":
        return replace(self, log_priors={})

    def without_ink(self) -> "ModelEvidence":
        return replace(self, weight=0.0)

    def log_odds(self, texts: Sequence[str], alphabet: Alphabet) -> Scores:
        ink = np.array([self.log_likelihoods.get(text) for text in texts], np.float64)
        language = np.array([self.log_priors.get(alphabet.with_small_start(text)) for text in texts], np.float64)
        return self.weight * ink_gaps(ink) + language_gaps(language, texts)

    def supports(self, text: str, alphabet: Alphabet) -> bool:
        scores = [self.log_likelihoods.get(form) for form in both_cases([text], alphabet)]
        best = max((score for score in scores if score is not None), default=None)
        own = self.log_likelihoods.get(self.reading)
        return own is not None and best is not None and own - best <= math.log(SUPPORTED_TEXT_ODDS)

    def shows_case_of(self, text: str, alphabet: Alphabet) -> bool:
        odds = self.log_odds(both_cases([text], alphabet), alphabet)
        return bool(odds[0] - odds[-1] >= TELLING_CASE_GAP)

    @property
    def sees_a_word(self) -> bool:
        return sum(map(str.isalpha, self.firm_reading or "")) >= SHORTEST_FIRM_WORD

    def sees_another_word(self, text: str) -> bool:
        alike = similarity((self.firm_reading or "").lower(), text.lower())
        return self.sees_a_word and alike < ANOTHER_WORD_BELOW_SIMILARITY


def both_cases(texts: Iterable[str], alphabet: Alphabet) -> list[str]:
    """Each text, and the same with its first letter in the other case."""
    small, capital = alphabet.with_small_start, alphabet.with_capital_start
    return list({form: None for text in dict.fromkeys(texts) if text for form in (text, small(text), capital(text))})


def ink_gaps(log_likelihoods: Scores) -> Scores:
    """How far each text is behind the best by the ink, before the model's weight."""
    if not len(log_likelihoods) or math.isnan(best := np.fmax.reduce(log_likelihoods)):
        return np.zeros(len(log_likelihoods))
    behind = best - log_likelihoods
    behind[np.isnan(behind)] = UNWRITABLE_TEXT_GAP
    return -INK_GAP_SCALE * np.log1p(behind / INK_GAP_SCALE)


def language_gaps(log_priors: Scores, texts: Sequence[str], most: float = MOST_LANGUAGE_GAP) -> Scores:
    """How far each text is behind the best by the language, which says nothing against a text that it cannot spell."""
    scores = log_priors + LETTER_BONUS * PackedTexts.of(texts).lengths
    if not texts or math.isnan(best := np.fmax.reduce(scores)):
        return np.zeros(len(texts))
    return np.logaddexp(np.fmin(scores - best, 0.0), -most)
