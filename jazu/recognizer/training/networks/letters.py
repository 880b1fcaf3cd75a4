"""A classifier of single printed letters after LeNet (LeCun et al., 1998), published for the Kazakh Latin alphabet.

From Kulmagambetova, Murzagulov and Bigaliyeva, "Development of an Algorithm for Recognition of the Kazakh-Latin
Alphabet in the Image". It has one output beyond the letters, for a mark or for two letters that touch.
"""

import keras
from keras import layers

from jazu.recognizer.preprocessing.letter_tiles import TILE_PX, LetterTiles
from jazu.recognizer.training.networks.blocks import Architecture, convolution, logits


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
