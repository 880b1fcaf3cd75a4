"""Puigcerver, "Are multidimensional recurrent layers really necessary for handwritten text recognition?" (2017)."""

import keras
from keras import layers

from jazu.recognizer.training.networks.blocks import (
    ROWS_32_WIDE,
    Architecture,
    batch_norm,
    bilstm,
    columns,
    convolution,
    image_input,
    logits,
)

RECURRENT_LAYERS = 5


def build(height: int, classes: int) -> keras.Model:
    features = image = image_input(height)
    for number, filters in enumerate((16, 32, 48, 64, 80)):
        if number >= 2:
            features = layers.Dropout(0.2)(features)
        features = layers.LeakyReLU(0.01)(batch_norm(convolution(features, filters)))
        if number < 3:
            features = layers.MaxPooling2D(2)(features)
    frames = columns(features)
    for _ in range(RECURRENT_LAYERS):
        frames = bilstm(frames, 256, dropout=0.5)
    return keras.Model(image, logits(frames, classes, dropout=0.5))


ARCHITECTURE = Architecture(build, ROWS_32_WIDE, frames=lambda width: width // 8)
