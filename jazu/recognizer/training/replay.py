"""Synthetic words beside a project's crops, so that the network keeps what those few crops do not show."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from jazu.recognizer.preprocessing.word_image import InkImage, Preprocessing
from jazu.recognizer.synthetic.hand import can_draw
from jazu.recognizer.synthetic.texts import Texts
from jazu.recognizer.synthetic.words import render_word
from jazu.text.alphabets import Alphabet

# A word takes about as long to write as to train on, so each is used again.
FRESH_SHARE = 0.35
MOST_KEPT_WORDS = 4000
# Made up of any letters of the script, since the next pages may be in another of its languages.
WHOLE_SCRIPT_SHARE = 0.3


class Replay:
    def __init__(self, preprocessing: Preprocessing, random: np.random.Generator) -> None:
        self._preprocessing, self._random = preprocessing, random
        self._written: list[tuple[InkImage, str]] = []

    def words(
        self, count: int, alphabet: Alphabet, script: Alphabet, vocabulary: Iterable[str]
    ) -> list[tuple[InkImage, str]]:
        """Words of the vocabulary and made-up ones, with every letter, capitals, numbers and punctuation."""
        if not (count and all(any(map(can_draw, letters.small)) for letters in (alphabet, script))):
            return []
        own, made_up = Texts(alphabet, [Counter(vocabulary)]), Texts(script)
        for _ in range(min(max(1, round(FRESH_SHARE * count)), MOST_KEPT_WORDS - len(self._written))):
            text = (made_up if self._random.random() < WHOLE_SCRIPT_SHARE else own).draw(self._random)
            self._written.append((self._preprocessing.apply(render_word(text, self._random)), text))
        return [self._written[place] for place in self._random.integers(len(self._written), size=count)]
