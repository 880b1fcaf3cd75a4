"""A project's own words as a source of the text prior, and the share of new words that they can claim."""

import random
from collections import Counter
from collections.abc import Callable, Mapping

import numpy as np

from jazu.recognizer.language.automaton import Automaton, automaton_of
from jazu.recognizer.language.kneser_ney import train_spelling

MOST_WORDS = 400_000
MOST_SHARE = 0.8
# Someone chose a lexicon, so it gets up to this share untested, and half of that at so many words.
LEXICON_SHARE = 0.5
LEXICON_WORDS_FOR_HALF_SHARE = 20
HELD_OUT_SHARE = 0.2
MOST_HELD_OUT_WORDS = 400
# So many words are taken to have been seen already, and to have gained nothing from the labels.
SCEPTICISM_WORDS = 5
_ROUNDS = 30

Belief = Callable[[Automaton, list[str]], list[float]]
"""For each word, the probability that it came from these own words, if half of all words do."""


def automaton_of_words(words: Mapping[str, int]) -> Automaton:
    return automaton_of([train_spelling(dict(Counter(words).most_common(MOST_WORDS)))])


def share_of_lexicon(words: Mapping[str, int]) -> float:
    return LEXICON_SHARE * len(words) / (len(words) + LEXICON_WORDS_FOR_HALF_SHARE)


def share_of_labels(words: Mapping[str, int], belief: Belief) -> float:
    """The share under which some of the words best predict the others (Jelinek and Mercer, 1980).

    It is small for a few labels of ordinary prose, and large where they repeat or are in a language of their own.
    """
    count = min(MOST_HELD_OUT_WORDS, int(HELD_OUT_SHARE * sum(words.values())))
    if not count:
        return 0.0
    ordered = sorted(words)
    held_out = random.Random(0).sample(ordered, count, counts=[words[word] for word in ordered])
    own = np.array(belief(automaton_of_words(Counter(words) - Counter(held_out)), held_out))
    share = 0.5
    for _ in range(_ROUNDS):
        share = float((share * own / (share * own + (1 - share) * (1 - own))).sum()) / (count + SCEPTICISM_WORDS)
    return min(share, MOST_SHARE)
