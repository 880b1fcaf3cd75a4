"""Scheidl, "Build a handwritten text recognition system using TensorFlow" (SimpleHTR, 2018).

Chosen here: the filters, and stretching every image to the fixed width.
"""

import keras
from keras import layers

from jazu.recognizer.preprocessing.word_image import Preprocessing
from jazu.recognizer.training.networks.architecture import Architecture
from jazu.recognizer.training.networks.blocks import bilstm, columns, convolution, image_input, logits

WIDTH = 128
# Filters, kernel and pooling.
CONVOLUTIONS = ((32, 5, 2), (64, 5, 2), (128, 3, (2, 1)), (128, 3, (2, 1)), (256, 3, (2, 1)))


def build(height: int, classes: int) -> keras.Model:
    image = image_input(height)
    features = keras.ops.image.resize(image, (height, WIDTH))
    for filters, size, pool in CONVOLUTIONS:
        features = layers.MaxPooling2D(pool)(convolution(features, filters, size, activation="relu"))
    return keras.Model(image, logits(bilstm(bilstm(columns(features), 256), 256), classes))


# Narrow letters, so that a long word is not thinned out by the stretch.
ARCHITECTURE = Architecture(build, Preprocessing(32, x_height=14, stroke_pitch=7), frames=lambda _: WIDTH // 4)
