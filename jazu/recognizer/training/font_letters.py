"""What `letters` learns from when it is given no dataset: the Kazakh Latin alphabet, rendered in fonts."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from jazu.images import Pixels
from jazu.recognizer.inference.letter_classifier import NO_LETTER, tiles_of
from jazu.recognizer.reader import Reader
from jazu.recognizer.synthetic.printed import print_faces, print_word
from jazu.recognizer.synthetic.texts import Texts
from jazu.text.alphabets import ALPHABETS

ALPHABET = ALPHABETS["kk-latin"]
# Far above their share in a text, as they are half of the shapes.
CAPITALS_SHARE = 0.15
SCORED_WORDS = 400


def font_words(split: str, seed: int = 0) -> Iterator[tuple[Pixels, str]]:
    """Endless made-up words in a split's fonts. A capital is labelled as its small letter, so there are 31 classes."""
    random, texts, faces = np.random.default_rng(seed), Texts(ALPHABET), print_faces(split)
    while True:
        text = texts.draw(random)
        if random.random() < CAPITALS_SHARE:
            text = text.translate(str.maketrans(ALPHABET.small, ALPHABET.capital))
        label = "".join(letter if letter in ALPHABET.small else NO_LETTER for letter in ALPHABET.fold_case(text))
        if any(face.can_set(text) for face in faces):
            yield print_word(text, faces, random), label


def letter_accuracy(reader: Reader, split: str) -> tuple[float, int]:
    """The share of letters that the classifier names rightly, and their count, in words that were cut rightly."""
    right = []
    for pixels, label in islice(font_words(split), SCORED_WORDS):
        if len(tiles := tiles_of(reader.model.preprocessing.apply(pixels))) == len(label):
            pairs = zip(reader.logits_of_ink(tiles), label, strict=True)
            right += [look.reading.text == letter for look, letter in pairs if letter != NO_LETTER]
    return sum(right) / len(right), len(right)
