"""One reading from answers that differ: a vote for each word, then for each character (after ROVER; Fiscus, 1997)."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from operator import mul

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from jazu.text.alignment import AlignedItems, align

# Leaving a word out is the laziest error, so an omission counts for less than a word.
OMISSION_WEIGHT = 0.6
SIMILAR_WORD_SUPPORT = 0.3
KNOWN_WORD_BONUS = 0.3  # in votes of an average volunteer
SAME_WORD_SIMILARITY = 0.5


IsKnown = Callable[[str], bool]  # whether a word is attested elsewhere, which settles close votes against misspellings


class Ballot:
    """The answers to one task. They may be counted again with other weights, which seldom need a new alignment."""

    def __init__(self, texts: Sequence[str], is_known: IsKnown | None = None) -> None:
        self._texts, self._is_known = texts, is_known
        self._similarities = cdist(texts, texts, scorer=Levenshtein.normalized_similarity, dtype=np.float64)
        self._aligned: list[str] = []
        self._columns: list[AlignedItems] = []

    def count(self, weights: Sequence[float]) -> str:
        texts, total = self._texts, math.fsum(weights)
        closeness = [sum(map(mul, weights, row)) for row in self._similarities.tolist()]
        order = sorted(range(len(texts)), key=lambda number: (-closeness[number], texts[number]))
        if (versions := [texts[number] for number in order]) != self._aligned:
            self._aligned, self._columns = versions, align([version.split() for version in versions])
        ordered = [weights[number] * len(weights) / total for number in order]
        return " ".join(filter(None, [_vote_on_word(column, ordered, self._is_known) for column in self._columns]))


def propose(texts: Sequence[str], weights: Sequence[float], is_known: IsKnown | None = None) -> str:
    return Ballot(texts, is_known).count(weights)


def _tally(column: AlignedItems, weights: Sequence[float]) -> dict[str, float]:
    votes: dict[str, float] = defaultdict(float)
    for item, weight in zip(column, weights, strict=True):
        votes[item] += weight
    return votes


def _vote_on_word(column: AlignedItems, weights: Sequence[float], is_known: IsKnown | None) -> str:
    if column.count(column[0]) == len(column):
        return column[0]
    votes = _tally(column, weights)
    omitted = votes.pop("", 0.0)
    if OMISSION_WEIGHT * omitted > (total := sum(votes.values())):
        return ""
    leader = max(votes, key=votes.__getitem__)
    most_for_a_rival = total - votes[leader] + SIMILAR_WORD_SUPPORT * votes[leader] + KNOWN_WORD_BONUS
    if votes[leader] > max(most_for_a_rival, omitted) and column.count(leader) > 1:
        return leader

    def support(word: str) -> float:
        similar = sum(v * Levenshtein.normalized_similarity(word, other) for other, v in votes.items() if other != word)
        return votes[word] + SIMILAR_WORD_SUPPORT * similar + KNOWN_WORD_BONUS * bool(is_known and is_known(word))

    supports = {word: support(word) for word in votes}
    best = max(supports, key=supports.__getitem__)
    if OMISSION_WEIGHT * omitted > supports[best]:
        return ""
    if column.count(best) > 1 or (is_known and is_known(best)):
        return best
    alike = [
        n for n, word in enumerate(column) if Levenshtein.normalized_similarity(word, best) >= SAME_WORD_SIMILARITY
    ]
    if len(alike) < 3:
        return best
    tallies = (_tally(letters, [weights[n] for n in alike]) for letters in align([column[n] for n in alike]))
    return "".join(max(tally, key=tally.__getitem__) for tally in tallies)
