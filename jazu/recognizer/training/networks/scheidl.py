"""Scheidl, "Build a handwritten text recognition system using TensorFlow" (SimpleHTR, 2018).

Chosen here: the filters.
"""

import keras
from keras import layers

from jazu.recognizer.preprocessing import PaddedWord
from jazu.recognizer.training.networks.blocks import Architecture, bilstm, columns, convolution, image_input, logits

WIDTH = 128
# Filters, kernel and pooling.
CONVOLUTIONS = ((32, 5, 2), (64, 5, 2), (128, 3, (2, 1)), (128, 3, (2, 1)), (256, 3, (2, 1)))


def build(height: int, classes: int) -> keras.Model:
    image = image_input(height)
    # A padded word has this width already. Models that were saved with another preprocessing are stretched to it.
    features = keras.ops.image.resize(image, (height, WIDTH))
    for filters, size, pool in CONVOLUTIONS:
        features = layers.MaxPooling2D(pool)(convolution(features, filters, size, activation="relu"))
    return keras.Model(image, logits(bilstm(bilstm(columns(features), 256), 256), classes))


ARCHITECTURE = Architecture(build, PaddedWord(32), frames=lambda _: WIDTH // 4)
