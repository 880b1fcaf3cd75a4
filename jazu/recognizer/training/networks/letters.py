"""A classifier of single printed letters after LeNet (LeCun et al., 1998), published for the Kazakh Latin alphabet.

From Kulmagambetova, Murzagulov and Bigaliyeva, "Development of an Algorithm for Recognition of the Kazakh-Latin
Alphabet in the Image". It has one output beyond the letters, for a mark or for two letters that touch.
Given no dataset, it learns from that alphabet as fonts render it.
"""

from collections.abc import Iterator
from itertools import islice

import keras
import numpy as np
from keras import layers

from jazu.images import Pixels
from jazu.recognizer.inference.letter_classifier import NO_LETTER, TILE_PX, LetterTiles, tiles_of
from jazu.recognizer.reader import Reader
from jazu.recognizer.synthetic.printed import print_faces, print_word
from jazu.recognizer.synthetic.texts import Texts
from jazu.recognizer.training.networks.blocks import Architecture, convolution, logits
from jazu.text.alphabets import ALPHABETS

ALPHABET = ALPHABETS["kk-latin"]
# Far above their share in a text, as they are half of the shapes.
CAPITALS_SHARE = 0.15
SCORED_WORDS = 400


def build(height: int, classes: int) -> keras.Model:
    features = tile = keras.Input((height, height, 1), name="image")
    for filters in (8, 16, 32):
        features = layers.MaxPooling2D(2)(convolution(features, filters, activation="relu"))
    features = layers.Flatten()(features)
    for units in (248, 128):
        features = layers.Dense(units, activation="relu")(features)
    return keras.Model(tile, logits(features, classes))


ARCHITECTURE = Architecture(
    build, LetterTiles(), frames=lambda width: width // TILE_PX, decoding="letters", published_optimizer="adam"
)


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
            right += [output.reading.text == letter for output, letter in pairs if letter != NO_LETTER]
    return sum(right) / len(right), len(right)
