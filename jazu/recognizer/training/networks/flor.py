"""Gated-CNN-BGRU: de Sousa Neto, Bezerra, Toselli and Lima, "HTR-Flor" (2020)."""

import keras
from keras import layers

from jazu.recognizer.training.networks.blocks import (
    ROWS_64_WIDE,
    Architecture,
    Size,
    bigru,
    columns,
    full_gate,
    image_input,
    logits,
    prelu_convolution,
)

# Filters, kernel and strides. The paper's images lie on their side, so its 2x4 is 4 rows by 2 columns.
CONVOLUTIONS: tuple[tuple[int, Size, Size], ...] = (
    (16, 3, 2),
    (32, 3, 1),
    (40, (4, 2), (4, 2)),
    (48, 3, 1),
    (56, (4, 2), (4, 2)),
    (64, 3, 1),
)


def build(height: int, classes: int) -> keras.Model:
    features = image = image_input(height)
    for number, shape in enumerate(CONVOLUTIONS[:-1]):
        features = full_gate(prelu_convolution(features, *shape))
        if number >= 2:
            features = layers.Dropout(0.2)(features)
    frames = columns(prelu_convolution(features, *CONVOLUTIONS[-1]))
    frames = layers.Dense(256)(bigru(frames, 128, dropout=0.5))
    return keras.Model(image, logits(bigru(frames, 128, dropout=0.5), classes))


ARCHITECTURE = Architecture(build, ROWS_64_WIDE, frames=lambda width: width // 8, published_parameters=820_000)
