"""A few synthetic words for a newcomer to try. Their answers are not stored."""

import numpy as np

from jazu.pipeline.pictures import phone_photo
from jazu.recognizer.synthetic.words import render_word
from jazu.text.alphabets import Alphabet

# A special letter, a capital, then punctuation. The first set that the alphabet can spell is used.
_WORDS = (
    ("қала", "Алматы", "өмір,"),
    ("лѣто", "Москва", "книга,"),
    ("ёлка", "Москва", "книга,"),
    ("ömir", "Astana", "qala,"),
    ("kitob", "Toshkent", "maktab,"),
)
_ENGLISH = ("river", "London", "window,")


def practice_words(alphabet: Alphabet) -> tuple[str, ...]:
    sets = (*_WORDS, _ENGLISH) if "w" not in alphabet.small else (_ENGLISH,)
    spelt = (words for words in sets if set(alphabet.fold_case("".join(words))) <= set(f"{alphabet.small},"))
    return next(spelt, ())


def practice_photo(word: str) -> bytes:
    return phone_photo(render_word(word, np.random.default_rng(1), neat=True))
