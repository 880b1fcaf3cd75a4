"""The simulated crowd."""

import random
from collections.abc import Sequence
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein

from jazu.text.alphabets import Alphabet

# Of every twelve volunteers.
SLIP_RATES = (0.03,) * 8 + (0.15,) * 3
JUNK_TYPISTS = 1
CAPITALISING_PHONES = 2 / 3
WITHOUT_LAYOUT = 1 / 4
IGNORED_QUESTIONS = 0.2
HARD_CROPS, LURED_VOLUNTEERS = 0.05, 0.5
# The Cyrillic pairs are those that a network trained on KOHTD confuses most. The Latin ones are a guess.
LOOK_ALIKES = "оа мл кн ыа нл мш іе мн ае пн ңқ ил тн ду жт ao nu ec rv hb lt mn ie".split()  # noqa: SIM905


@dataclass(frozen=True)
class Word:
    text: str
    misreading: str | None


@dataclass(frozen=True)
class Typist:
    alphabet: Alphabet
    slips: float
    types_junk: bool
    lacks_layout: bool
    capitalises: bool

    def read(self, word: Word, chance: random.Random) -> str:
        return word.misreading if word.misreading and chance.random() < LURED_VOLUNTEERS else word.text

    def type(self, text: str, chance: random.Random) -> str:
        alphabet = self.alphabet
        if chance.random() < self.slips:
            text = slip(text, alphabet, chance)
        if self.types_junk:
            text = "".join(chance.choices(alphabet.small, k=chance.randint(2, 8)))
        if self.lacks_layout:
            text = "".join(chance.choice(alphabet.stand_ins.get(letter, letter)) for letter in text)
        return alphabet.with_capital_start(text) if self.capitalises else text

    def tap(self, text: str, choices: Sequence[str], chance: random.Random) -> str | None:
        """The button that is nearest to what they read, unless they ignore the question or slip."""
        if chance.random() < IGNORED_QUESTIONS:
            return None
        if self.types_junk or chance.random() < self.slips:
            return chance.choice(choices)
        return min(choices, key=lambda choice: Levenshtein.distance(choice, text))


def slip(text: str, alphabet: Alphabet, chance: random.Random) -> str:
    """One letter replaced, dropped or added."""
    while True:
        place, letter = chance.randrange(len(text)), chance.choice(alphabet.small)
        middle = chance.choice([letter, letter, "", text[place] + letter])
        if (slipped := (text[:place] + middle + text[place + 1 :]).strip()) not in ("", text):
            return slipped


def draw_crowd(dozens: int, alphabet: Alphabet, without_layout: float, chance: random.Random) -> list[Typist]:
    kinds = ([(rate, False) for rate in SLIP_RATES] + [(0.0, True)] * JUNK_TYPISTS) * dozens

    def some(share: float) -> set[int]:
        return set(chance.sample(range(len(kinds)), round(share * len(kinds))))

    plain, phones = some(without_layout), some(CAPITALISING_PHONES)
    return [Typist(alphabet, *kind, number in plain, number in phones) for number, kind in enumerate(kinds)]


def draw_words(texts: Sequence[str], chance: random.Random) -> list[Word]:
    misreadings = [
        [
            text[:at] + pair.replace(letter, "") + text[at + 1 :]
            for at, letter in enumerate(text)
            for pair in LOOK_ALIKES
            if letter in pair
        ]
        for text in texts
    ]
    possible = [number for number, found in enumerate(misreadings) if found]
    hard = set(chance.sample(possible, round(HARD_CROPS * len(texts))))
    return [Word(text, chance.choice(misreadings[n]) if n in hard else None) for n, text in enumerate(texts)]
