"""Scores hundreds of given texts at once: by a crop's ink, or by the language alone."""

import string
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from jazu.recognizer.decoding import ctc_kernels
from jazu.recognizer.decoding.ctc_kernels import Chances, Classes
from jazu.recognizer.decoding.script_search import ScriptSearch
from jazu.recognizer.inference.attention import AttentionLogits
from jazu.recognizer.inference.logits import Logits
from jazu.recognizer.kernels import kernel
from jazu.recognizer.language.scripts import Language, scripts_for
from jazu.recognizer.language.text_prior import TextPrior, score_text
from jazu.text.alphabets import Alphabet

LEAST_LOG_LIKELIHOOD = -1000.0  # in place of minus infinity, which a text too long for the crop would get
_SIGNS = string.digits + " !\"%'()+,-./:;=?№"

Scores = NDArray[np.float64]  # NaN for a text with a character that cannot be scored


def is_quick_to_score(logits: Logits) -> bool:
    return not isinstance(logits, AttentionLogits)


def log_likelihoods(logits: Logits, texts: Sequence[str]) -> Scores:
    """As `Logits.log_likelihood`, for texts in the script of the first one."""
    if not is_quick_to_score(logits):
        return np.maximum(np.array([logits.log_likelihood(text) for text in texts], np.float64), LEAST_LOG_LIKELIHOOD)
    logits = logits.text_decoder.in_script_of(logits, texts[0]) if logits.text_decoder else logits
    chances = np.maximum(np.exp(logits.frames.astype(np.float64)), 1e-30)
    return np.maximum(_of_ink(chances, *_encoded(texts, logits.alphabet)), LEAST_LOG_LIKELIHOOD)


class Spelling:
    """The shipped spelling models of an alphabet. They learn nothing from the labels that they help to judge."""

    def __init__(self, alphabet: Alphabet) -> None:
        characters, language = "".join(dict.fromkeys(alphabet.small + alphabet.capital + _SIGNS)), Language(alphabet)
        self._search = ScriptSearch.build(scripts_for(characters, {}, language)[0], characters, language)

    def log_priors(self, texts: Sequence[str]) -> Scores:
        return _of_language(self._search.prior, *_encoded(texts, self._search.characters))


@lru_cache(4)
def spelling_of(alphabet: Alphabet) -> Spelling:
    return Spelling(alphabet)


def _encoded(texts: Sequence[str], characters: str) -> tuple[Classes, Classes]:
    """All the texts' classes in one row, with -1 for an unknown character; and where each text ends."""
    points = np.frombuffer("".join(texts).encode("utf-32-le", "replace"), np.uint32)
    table = _class_table(characters)
    return table[np.minimum(points, len(table) - 1)], np.cumsum(np.fromiter(map(len, texts), np.int64))


@lru_cache(16)
def _class_table(characters: str) -> Classes:
    table = np.full(max(map(ord, characters)) + 2, -1, np.int64)
    table[list(map(ord, characters))] = np.arange(1, len(characters) + 1)
    return table


@kernel
def _of_ink(chances: Chances, classes: Classes, ends: Classes) -> Scores:
    scores = np.full(len(ends), np.nan)
    for number, end in enumerate(ends):
        text = classes[ends[number - 1] if number else 0 : end]
        if not (text < 0).any():
            scores[number] = ctc_kernels.log_likelihood(chances, text)
    return scores


@kernel
def _of_language(prior: TextPrior, classes: Classes, ends: Classes) -> Scores:
    scores = np.full(len(ends), np.nan)
    for number, end in enumerate(ends):
        text = classes[ends[number - 1] if number else 0 : end]
        if not (text < 0).any():
            scores[number] = score_text(prior, text)[0]
    return scores
