"""Scores hundreds of given texts at once: by a crop's ink, or by the language alone."""

import string
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from jazu.recognizer.decoding.ctc_kernels import Chances, Classes, by_ink, by_language
from jazu.recognizer.decoding.script_search import ScriptSearch
from jazu.recognizer.inference.attention import AttentionLogits
from jazu.recognizer.inference.logits import Logits
from jazu.recognizer.language.scripts import Language, scripts_for
from jazu.text.alphabets import Alphabet
from jazu.text.packed_texts import PackedTexts

LEAST_LOG_LIKELIHOOD = -1000.0  # in place of minus infinity, which a text too long for the crop would get
_SIGNS = string.digits + " !\"%'()+,-./:;=?№"

Scores = NDArray[np.float64]  # NaN for a text with a character that cannot be scored


class InkScorer:
    """Scores texts by one crop's logits."""

    def __init__(self, logits: Logits) -> None:
        self._logits = logits
        self._chances: dict[str, Chances] = {}  # by the characters of a script

    @property
    def is_quick(self) -> bool:
        return not isinstance(self._logits, AttentionLogits)

    def log_likelihoods(self, texts: Sequence[str]) -> Scores:
        """As `Logits.log_likelihood`, for texts in the script of the first one."""
        logits = self._logits
        if not self.is_quick:
            return np.maximum(np.array(list(map(logits.log_likelihood, texts)), np.float64), LEAST_LOG_LIKELIHOOD)
        characters = logits.text_decoder.characters_for(texts[0]) if logits.text_decoder else logits.alphabet
        if characters not in self._chances:
            self._chances[characters] = np.maximum(np.exp(logits.within(characters).frames, dtype=np.float64), 1e-30)
        return np.maximum(by_ink(self._chances[characters], *_encoded(texts, characters)), LEAST_LOG_LIKELIHOOD)


def log_likelihoods(logits: Logits, texts: Sequence[str]) -> Scores:
    return InkScorer(logits).log_likelihoods(texts)


class Spelling:
    """The shipped spelling models of an alphabet. They learn nothing from the labels that they help to judge."""

    def __init__(self, alphabet: Alphabet) -> None:
        characters, language = "".join(dict.fromkeys(alphabet.small + alphabet.capital + _SIGNS)), Language(alphabet)
        self._search = ScriptSearch.build(scripts_for(characters, {}, language)[0], characters, language)

    def log_priors(self, texts: Sequence[str]) -> Scores:
        return by_language(self._search.prior, *_encoded(texts, self._search.characters))


@lru_cache(4)
def spelling_of(alphabet: Alphabet) -> Spelling:
    return Spelling(alphabet)


def _encoded(texts: Sequence[str], characters: str) -> tuple[Classes, Classes]:
    """All the texts' classes in one row, with -1 for an unknown character; and where each text ends."""
    packed = PackedTexts.of(texts)
    points = np.frombuffer(packed.joined.encode("utf-32-le", "replace"), np.uint32)
    return _class_table(characters).take(points, mode="clip"), packed.borders[1:]


@lru_cache(16)
def _class_table(characters: str) -> Classes:
    table = np.full(max(map(ord, characters)) + 2, -1, np.int64)
    table[list(map(ord, characters))] = np.arange(1, len(characters) + 1)
    return table
