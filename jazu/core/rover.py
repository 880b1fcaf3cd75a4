"""One reading from answers that differ: a vote for each word, then for each character (after ROVER; Fiscus, 1997)."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence

from rapidfuzz.distance import Levenshtein

from jazu.text.alignment import Column, align

# Leaving a word out is the laziest error, so an omission counts for less than a word.
OMISSION_WEIGHT = 0.6
SIMILAR_WORD_SUPPORT = 0.3
KNOWN_WORD_BONUS = 0.3  # in votes of an average volunteer
SAME_WORD_SIMILARITY = 0.5


def propose(texts: Sequence[str], weights: Sequence[float], is_known: Callable[[str], bool] | None = None) -> str:
    """`is_known` tells whether a word is attested elsewhere, which settles close votes against misspellings."""
    closeness = [
        sum(w * Levenshtein.normalized_similarity(a, b) for b, w in zip(texts, weights, strict=True)) for a in texts
    ]
    order = sorted(range(len(texts)), key=lambda number: (-closeness[number], texts[number]))
    ordered = [weights[number] * len(weights) / math.fsum(weights) for number in order]
    columns = align([texts[number].split() for number in order])
    return " ".join(filter(None, (_vote_on_word(column, ordered, is_known) for column in columns)))


def _tally(column: Column, weights: Sequence[float]) -> dict[str, float]:
    votes: dict[str, float] = defaultdict(float)
    for item, weight in zip(column, weights, strict=True):
        votes[item] += weight
    return votes


def _vote_on_word(column: Column, weights: Sequence[float], is_known: Callable[[str], bool] | None) -> str:
    votes = _tally(column, weights)
    omitted = votes.pop("", 0.0)
    if OMISSION_WEIGHT * omitted > sum(votes.values()):
        return ""

    def support(word: str) -> float:
        similar = sum(v * Levenshtein.normalized_similarity(word, other) for other, v in votes.items() if other != word)
        return votes[word] + SIMILAR_WORD_SUPPORT * similar + KNOWN_WORD_BONUS * bool(is_known and is_known(word))

    best = max(votes, key=support)
    if OMISSION_WEIGHT * omitted > support(best):
        return ""
    alike = [
        n for n, word in enumerate(column) if Levenshtein.normalized_similarity(word, best) >= SAME_WORD_SIMILARITY
    ]
    if column.count(best) > 1 or len(alike) < 3 or (is_known and is_known(best)):
        return best
    tallies = (_tally(letters, [weights[n] for n in alike]) for letters in align([column[n] for n in alike]))
    return "".join(max(tally, key=tally.__getitem__) for tally in tallies)
