"""Bluche and Messina, "Gated convolutional recurrent neural networks for multilingual handwriting recognition" (2017).

Chosen here: tanh after each convolution, and strides as large as the two 2x4 kernels (4 rows by 2 columns).
"""

import keras
from keras import layers, ops

from jazu.recognizer.training.networks.blocks import (
    ROWS_32,
    Architecture,
    bilstm,
    convolution,
    gate,
    image_input,
    logits,
)


def build(height: int, classes: int) -> keras.Model:
    image = image_input(height)
    features = convolution(image, 8, activation="tanh")
    features = gate(convolution(features, 16, (4, 2), strides=(4, 2), activation="tanh"))
    features = gate(convolution(features, 32, activation="tanh"))
    features = convolution(features, 64, (4, 2), strides=(4, 2), activation="tanh")
    frames = ops.max(convolution(features, 128, activation="tanh"), axis=1)
    frames = bilstm(layers.Dense(128)(bilstm(frames, 128)), 128)
    return keras.Model(image, logits(frames, classes))


ARCHITECTURE = Architecture(build, ROWS_32, frames=lambda width: width // 4, published_parameters=750_000)
