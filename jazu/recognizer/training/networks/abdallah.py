"""Abdallah, Hamada and Nurseitov, "Attention-based fully gated CNN-BGRU for Russian handwritten text" (2020).

Chosen here: the filters and strides of `flor`, additive attention from each frame to all, and two BiGRUs.
"""

import keras
from keras import layers

from jazu.recognizer.training.networks.blocks import (
    ROWS_64_WIDE,
    Architecture,
    bigru,
    columns,
    full_gate,
    image_input,
    logits,
    prelu_convolution,
)
from jazu.recognizer.training.networks.flor import CONVOLUTIONS


def build(height: int, classes: int) -> keras.Model:
    features = image = image_input(height)
    for shape in CONVOLUTIONS:
        features = layers.Dropout(0.2)(full_gate(prelu_convolution(features, *shape)))
    frames = columns(features)
    query, value, key = (layers.Dense(frames.shape[-1])(frames) for _ in range(3))
    frames = frames + layers.AdditiveAttention()([query, value, key])
    return keras.Model(image, logits(bigru(bigru(frames, 128), 128), classes))


ARCHITECTURE = Architecture(build, ROWS_64_WIDE, frames=lambda width: width // 8, published_parameters=885_000)
