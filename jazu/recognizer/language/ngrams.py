"""What accepted labels or a word list say about the next crop: a lexicon, and a character language model.

Both know only runs of letters, in any case. A word list has no digits or punctuation, and must not talk the
network out of them.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import lru_cache

from jazu.text.normalisation import normalise

CONTEXT_LETTERS = 4
# Stands for a word's start and end.
EDGE = " "
_LETTERS = re.compile(r"[^\W\d_]+")
_LAST_LETTERS = re.compile(r"[^\W\d_]*$")
_REMEMBERED_PROBABILITIES = 100_000


class Language:
    """Character n-grams with Witten-Bell smoothing, and the set of known words."""

    def __init__(self, text_counts: Mapping[str, int]) -> None:
        self._words: Counter[str] = Counter()
        for text, count in text_counts.items():
            for word in _LETTERS.findall(_folded(normalise(text))):
                self._words[word] += count
        followers: defaultdict[str, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))
        for word, count in self._words.items():
            # Raw counts would let a few common words drown what the others say about spelling.
            weight = 1 + math.log(max(count, 1))
            padded = EDGE + word + EDGE
            for at in range(1, len(padded)):
                for start in range(max(0, at - CONTEXT_LETTERS), at + 1):
                    followers[padded[start:at]][padded[at]] += weight
        self._followers = {context: (dict(found), sum(found.values())) for context, found in followers.items()}
        self._uniform = 1 / (1 + len(followers[""]))
        self._probability = lru_cache(_REMEMBERED_PROBABILITIES)(self._smoothed)

    def knows(self, text: str) -> bool:
        words = _LETTERS.findall(_folded(text))
        return bool(words) and all(word in self._words for word in words)

    def log_probability(self, before: str, character: str) -> float:
        """Of `character` after the text `before`. Anything but a letter ends a word, and costs nothing outside one."""
        word = _LAST_LETTERS.findall(_folded(before[-CONTEXT_LETTERS:]))[0]
        if not word and not character.isalpha():
            return 0.0
        following = _folded(character) if character.isalpha() else EDGE
        return math.log(self._probability((EDGE + word)[-CONTEXT_LETTERS:], following))

    def _smoothed(self, context: str, character: str) -> float:
        fallback = self._probability(context[1:], character) if context else self._uniform
        if context not in self._followers:
            return fallback
        found, total = self._followers[context]
        return (found.get(character, 0) + len(found) * fallback) / (total + len(found))


def _folded(text: str) -> str:
    return text.replace("İ", "i").lower()  # `lower` alone would make two characters of İ
