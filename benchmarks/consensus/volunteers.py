"""The simulated crowd."""

import random
from dataclasses import dataclass

from jazu.text.alphabets import ALPHABETS

ALPHABET = ALPHABETS["ru-old"]
CAPITALISING_PHONES = 30
HARD_CROPS, LURED_VOLUNTEERS = 0.05, 0.5
ANSWERS_A_CASE_QUESTION = 0.8
_COMMON_LETTERS = "оаниетсрвлмдкпуьыгбзчхжйш"
_WITHOUT_LAYOUT = str.maketrans("ѣіѢІ", "еиЕИ")


@dataclass(frozen=True)
class Word:
    text: str
    misreading: str | None


@dataclass(frozen=True)
class Typist:
    slips: float = 0.03
    lacks_layout: bool = False
    types_junk: bool = False
    capitalises: bool = False

    def type(self, word: Word, chance: random.Random) -> str:
        text = word.misreading if word.misreading and chance.random() < LURED_VOLUNTEERS else word.text
        if chance.random() < self.slips:
            text = slip(text, chance)
        if self.types_junk:
            text = "".join(chance.choices(_COMMON_LETTERS, k=chance.randint(2, 8)))
        if self.lacks_layout:
            text = text.translate(_WITHOUT_LAYOUT)
        return ALPHABET.with_capital_start(text) if self.capitalises else text

    def sees_a_capital(self, word: Word, chance: random.Random) -> bool | None:
        """None if the question is ignored."""
        if self.types_junk or chance.random() >= ANSWERS_A_CASE_QUESTION:
            return None
        return (ALPHABET.with_small_start(word.text) != word.text) != (chance.random() < self.slips)


def slip(text: str, chance: random.Random) -> str:
    """One letter replaced, dropped or added."""
    while True:
        place, letter = chance.randrange(len(text)), chance.choice(_COMMON_LETTERS)
        middle = chance.choice([letter, letter, "", text[place] + letter])
        if (slipped := (text[:place] + middle + text[place + 1 :]).strip()) not in ("", text):
            return slipped


def draw_crowd(chance: random.Random) -> list[Typist]:
    kinds: list[dict[str, float]] = [{}] * 60 + [{"slips": 0.15}] * 25
    kinds += [{"lacks_layout": True}] * 10 + [{"types_junk": True}] * 5
    phones = set(chance.sample(range(len(kinds)), CAPITALISING_PHONES))
    return [Typist(**kind, capitalises=number in phones) for number, kind in enumerate(kinds)]


def draw_words(texts: list[str], chance: random.Random) -> list[Word]:
    hard = set(chance.sample(range(len(texts)), round(HARD_CROPS * len(texts))))
    return [Word(text, slip(text, chance) if number in hard else None) for number, text in enumerate(texts)]
