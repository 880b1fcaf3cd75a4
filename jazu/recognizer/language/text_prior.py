"""The probability of a text before the ink is seen, one character at a time.

Each word comes from one of several sources: the project's own words, a shipped spelling model, or any string of
letters. A text's state is each source's place in its automaton and its share of the belief so far. The last source
bounds what a name or a misspelling can lose.
"""

import random
from collections import Counter
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jazu.kernels import inner_kernel, threaded_kernel
from jazu.recognizer.inference.logits import END_OF_TEXT
from jazu.recognizer.language.spelling_model import EDGE, Automaton, Nodes, automaton_of, follow, train_spelling
from jazu.recognizer.language.text_shapes import (
    CAPITAL,
    END,
    HYPHEN,
    LINE_BREAK_CHANCE,
    NEXT_KIND,
    SECOND_CAPITAL,
    kinds_of,
)

OWN = 0  # the first source
ANY_STRING_END_CHANCE = 0.15
# A word with a capital is this many times as likely to be a name that no model knows.
NAME_FACTOR = 4.0
# The share of the belief in a word's sources that passes on to the next word.
CARRY_OVER = 0.6
# The own words are few, so that source takes this share of each letter's probability from the others.
OWN_BORROWING = 0.25
# A spelling model with less of the belief is not asked again in this word.
LEAST_BELIEF = 1e-3
_TINY = 1e-30

Places = NDArray[np.int64]
"""Each source's node; that of "any string" holds the state of `text_shapes` instead."""
Beliefs = NDArray[np.float64]

# The project's own words: how many are kept, and the share of new words that they can claim.
MOST_OWN_WORDS = 400_000
MOST_OWN_SHARE = 0.8
# Someone chose a lexicon, so it gets up to this share untested, and half of that at so many words.
LEXICON_SHARE = 0.5
LEXICON_WORDS_FOR_HALF_SHARE = 20
HELD_OUT_SHARE = 0.2
MOST_HELD_OUT_WORDS = 400
# So many words are taken to have been seen already, and to have gained nothing from the labels.
SCEPTICISM_WORDS = 5
_FITTING_ROUNDS = 30

OwnChances = Callable[[Automaton, list[str]], list[float]]
"""For each word, the probability that it came from these own words, if half of all words do."""


class TextPrior(NamedTuple):
    own_nodes: Nodes
    shipped_nodes: Nodes
    roots: NDArray[np.int64]
    symbols: NDArray[np.int64]  # classes x spelling models; -1 where a model lacks the letter
    kinds: NDArray[np.int64]
    shares_of_kind: NDArray[np.float64]
    next_kind: NDArray[np.float64]
    any_letter_chance: float
    shares: Beliefs  # of each source, at the start of a text


def text_prior(
    characters: str, fold_case: Callable[[str], str], own: Automaton, shipped: Automaton, shares: Beliefs
) -> TextPrior:
    """Class n is the nth of `characters`. `own` holds one model."""
    numbers = [{letter: n for n, letter in enumerate(letters, start=1)} for letters in own.letters + shipped.letters]
    small = [fold_case(character) for character in characters]
    # Where a model has a dotless i, that is the small letter of I.
    rows = [
        [known.get("ı" if character == "I" and "ı" in known else letter, -1) for known in numbers]
        for character, letter in zip(characters, small, strict=True)
    ]
    letter_count = len({letter for letter in small if letter.isalpha()})
    return TextPrior(
        own.nodes,
        shipped.nodes,
        np.array(own.roots + shipped.roots),
        np.array([[EDGE] * len(numbers), *rows]),
        *kinds_of(characters),
        NEXT_KIND,
        (1 - ANY_STRING_END_CHANCE) / max(letter_count, 1),
        shares,
    )


@inner_kernel
def start(prior: TextPrior, places: Places, beliefs: Beliefs) -> None:
    for source in range(len(beliefs)):
        places[source], beliefs[source] = END, prior.shares[source]


@inner_kernel
def advance(prior: TextPrior, places: Places, beliefs: Beliefs, number: int) -> float:
    """Move the state past the character of this class, and return its probability."""
    shape, kind = places[-1], prior.kinds[number]
    is_letter, is_in_word = kind <= CAPITAL, shape <= CAPITAL or shape == SECOND_CAPITAL
    chance = prior.next_kind[shape, kind] * prior.shares_of_kind[number]
    if is_letter and not is_in_word:
        _start_word(prior, places, beliefs, kind == CAPITAL)
    if is_letter or is_in_word:
        chance *= _spell(prior, places, beliefs, number if is_letter else END_OF_TEXT)
    places[-1] = SECOND_CAPITAL if kind == CAPITAL and shape in (CAPITAL, SECOND_CAPITAL) else kind
    return chance + LINE_BREAK_CHANCE if is_in_word and kind == HYPHEN else chance


@threaded_kernel
def score_text(prior: TextPrior, classes: NDArray[np.int64]) -> tuple[float, Beliefs]:
    """Return the text's log probability, and each source's share of its last word."""
    places, beliefs = np.empty(len(prior.shares), np.int64), np.empty(len(prior.shares))
    start(prior, places, beliefs)
    total = 0.0
    for index in range(len(classes) + 1):
        total += np.log(advance(prior, places, beliefs, classes[index] if index < len(classes) else END_OF_TEXT))
    return total, beliefs


@inner_kernel
def _start_word(prior: TextPrior, places: Places, beliefs: Beliefs, has_capital: bool) -> None:
    for source in range(len(beliefs)):
        beliefs[source] = CARRY_OVER * beliefs[source] + (1 - CARRY_OVER) * prior.shares[source]
    for source in range(len(prior.roots)):
        places[source] = prior.roots[source] + 1
    if has_capital:
        added = (NAME_FACTOR - 1) * beliefs[-1]
        beliefs[-1] += added
        for source in range(len(beliefs)):
            beliefs[source] /= 1 + added


@inner_kernel
def _spell(prior: TextPrior, places: Places, beliefs: Beliefs, number: int) -> float:
    """The mixture's probability of a letter or of the word's end. Bayes' rule updates the beliefs."""
    others_before = max(beliefs[-1], _TINY)
    others = beliefs[-1] = others_before * (ANY_STRING_END_CHANCE if number == END_OF_TEXT else prior.any_letter_chance)
    for source in range(OWN + 1, len(prior.roots)):
        others_before += beliefs[source]
        if beliefs[source] < LEAST_BELIEF or prior.symbols[number, source] < 0:
            beliefs[source] = 0.0
            continue
        places[source], chance = follow(prior.shipped_nodes, places[source], prior.symbols[number, source])
        beliefs[source] *= chance
        others += beliefs[source]
    if beliefs[OWN] > 0:
        if prior.symbols[number, OWN] < 0:
            places[OWN], chance = prior.roots[OWN], 0.0
        else:
            places[OWN], chance = follow(prior.own_nodes, places[OWN], prior.symbols[number, OWN])
        beliefs[OWN] *= (1 - OWN_BORROWING) * chance + OWN_BORROWING * others / others_before
    total = others + beliefs[OWN]
    for source in range(len(beliefs)):
        beliefs[source] /= total
    return total


def automaton_of_words(words: Mapping[str, int]) -> Automaton:
    return automaton_of([train_spelling(dict(Counter(words).most_common(MOST_OWN_WORDS)))])


def share_of_lexicon(words: Mapping[str, int]) -> float:
    return LEXICON_SHARE * len(words) / (len(words) + LEXICON_WORDS_FOR_HALF_SHARE)


def share_of_labels(words: Mapping[str, int], own_chances: OwnChances) -> float:
    """The share under which some of the words best predict the others (Jelinek and Mercer, 1980).

    It is small for a few labels of ordinary prose, and large where they repeat or are in a language of their own.
    """
    count = min(MOST_HELD_OUT_WORDS, int(HELD_OUT_SHARE * sum(words.values())))
    if not count:
        return 0.0
    ordered = sorted(words)
    held_out = random.Random(0).sample(ordered, count, counts=[words[word] for word in ordered])
    own = np.array(own_chances(automaton_of_words(Counter(words) - Counter(held_out)), held_out))
    share = 0.5
    for _ in range(_FITTING_ROUNDS):
        share = float((share * own / (share * own + (1 - share) * (1 - own))).sum()) / (count + SCEPTICISM_WORDS)
    return min(share, MOST_OWN_SHARE)
