"""The network of Shonenkov et al., "StackMix and Blot augmentations for handwritten text recognition" (2021).

As Shkokov trained it (bachelor's thesis, Novosibirsk State University, 2024).
Chosen here: 256 units in each LSTM and in the dense layer, and dropout 0.1.
"""

import keras
from keras import layers

from jazu.recognizer.training.networks.blocks import (
    ROWS_32_WIDE,
    Architecture,
    bilstm,
    columns,
    convolution,
    image_input,
    logits,
    normalised_relu,
    residual_stage,
)

STAGES = ((64, 3, 1), (128, 4, 2), (256, 6, 2))  # filters, blocks and strides
RECURRENT_LAYERS = 3


def build(height: int, classes: int) -> keras.Model:
    image = image_input(height)
    features = layers.MaxPooling2D(3, 2, padding="same")(normalised_relu(convolution(image, 64, 7, use_bias=False)))
    for filters, blocks, strides in STAGES:
        features = residual_stage(features, filters, blocks, strides)
    frames = columns(features)
    for _ in range(RECURRENT_LAYERS):
        frames = bilstm(frames, 256)
    # The exact GELU needs an operator that ONNX lacks.
    frames = keras.ops.gelu(layers.Dense(256)(frames), approximate=True)
    return keras.Model(image, logits(frames, classes, dropout=0.1))


ARCHITECTURE = Architecture(build, ROWS_32_WIDE, frames=lambda width: width // 8, published_optimizer="adam")
