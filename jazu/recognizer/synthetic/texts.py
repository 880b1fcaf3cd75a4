"""What to write: words from lists or made up, with capitals, punctuation and numbers as on a real page."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np

from jazu.errors import JazuError
from jazu.messages import Message
from jazu.recognizer.synthetic.words import can_draw
from jazu.text.alphabets import Alphabet

MAX_WORD_LETTERS = 20
# Common words come up more often, but far less so than in real text.
FREQUENCY_POWER = 0.65
# Shares of all texts.
RARE_LETTER_SHARE = 0.2
MADE_UP_SHARE = 0.06
NUMBER_SHARE = 0.03
BROKEN_SHARE = 0.04
CAPITALISED_SHARE = 0.17
ALL_CAPITALS_SHARE = 0.01
PUNCTUATED_SHARE = 0.2

# A pattern that is repeated comes up more often.
PUNCTUATION = (
    *("{},",) * 14,
    *("{}.",) * 12,
    *("{}:", "{};", "{}!", "{}?", "{}...", "({})", "({}", "{})", "«{}»", "«{}", "{}»", '"{}"', "-{}", "—"),
    *("{}.,", "{}),", "{}).", "{}.)", "{}?)", ",{}", "{}-", "{};", "{}:"),
)
NUMBERS = (*("{}",) * 8, "{}.", "{})", "{},", "{}%", "№{}", "{}.{}", "{}-{}", "{}/{}", "{}+{}", "{}={}")

Item = TypeVar("Item")


class Texts:
    """Draws from each word list equally often. With no list, every word is made up."""

    def __init__(
        self, alphabet: Alphabet, word_lists: Sequence[Mapping[str, float]] = (), two_word_share: float = 0.0
    ) -> None:
        self._alphabet = alphabet
        self._two_word_share = two_word_share
        self._letters = [letter for letter in alphabet.small if can_draw(letter)]
        if not self._letters:
            raise JazuError(Message("synthesis.no_letters"))
        self._vowels = [letter for letter in self._letters if letter in alphabet.vowels] or self._letters
        self._consonants = [letter for letter in self._letters if letter not in alphabet.vowels] or self._letters
        self._to_capitals = str.maketrans(alphabet.small, alphabet.capital)
        self._lists = []
        self._words_with: defaultdict[str, list[str]] = defaultdict(list)
        for counts in word_lists:
            if usable := spelt_in(alphabet, counts):
                self._lists.append((list(usable), np.cumsum(np.array(list(usable.values())) ** FREQUENCY_POWER)))
            for word in usable:
                for letter in dict.fromkeys(word):
                    self._words_with[letter].append(word)

    def draw(self, random: np.random.Generator) -> str:
        words = 2 if self._two_word_share and random.random() < self._two_word_share else 1
        while not can_draw(text := " ".join(self._any_text(random) for _ in range(words))):
            pass
        return text

    def _any_text(self, random: np.random.Generator) -> str:
        if random.random() < NUMBER_SHARE:
            return _one_of(NUMBERS, random).format(*(int(10 ** random.uniform(-0.2, 3.7)) for _ in range(2)))
        word = self._alphabet.respelt(self._word(random), random.random)
        case = random.random()
        if case < ALL_CAPITALS_SHARE:
            word = word.translate(self._to_capitals)
        elif case < ALL_CAPITALS_SHARE + CAPITALISED_SHARE:
            word = word[0].translate(self._to_capitals) + word[1:]
        if len(word) > 4 and random.random() < BROKEN_SHARE:
            cut = random.integers(2, len(word) - 1)
            return _one_of((word[:cut] + "-", word[cut:]), random)
        return _one_of(PUNCTUATION, random).format(word) if random.random() < PUNCTUATED_SHARE else word

    def _word(self, random: np.random.Generator) -> str:
        if not self._lists or random.random() < MADE_UP_SHARE:
            return self._made_up(random)
        words, odds = _one_of(self._lists, random)
        word = words[int(np.searchsorted(odds, random.random() * odds[-1]))]
        if random.random() >= RARE_LETTER_SHARE:
            return word
        # Every letter has the same chance here, which lifts the rare ones most.
        letter = _one_of(self._letters, random)
        if letter in self._words_with:
            return _one_of(self._words_with[letter], random)
        at = random.integers(len(word))
        return word[:at] + letter + word[at + 1 :]

    def _made_up(self, random: np.random.Generator) -> str:
        letters, vowel = [], random.random() < 0.3
        for _ in range(random.integers(1, 10)):
            letters.append(_one_of(self._vowels if vowel else self._consonants, random))
            vowel = random.random() < (0.1 if vowel else 0.7)
        return "".join(letters)


def spelt_in(alphabet: Alphabet, counts: Mapping[str, float]) -> dict[str, float]:
    """The words that the alphabet can spell, in small letters."""
    allowed = set(alphabet.small + "-")
    usable: defaultdict[str, float] = defaultdict(int)
    for word, count in counts.items():
        small = alphabet.with_own_signs(alphabet.fold_case(word))
        if len(small) <= MAX_WORD_LETTERS and allowed.issuperset(small):
            usable[small] += count
    return usable


def _one_of(items: Sequence[Item], random: np.random.Generator) -> Item:
    return items[int(random.integers(len(items)))]
