"""A shallow CRNN after Shi, Bai and Yao (2017), published for archive letters of 1919.

From Shkokov's bachelor's thesis (Novosibirsk State University, 2024).
Chosen here: 28 rows, no padding above and below, and 256 features in the linear layer and each way of the LSTM.
"""

import keras
from keras import layers

from jazu.recognizer.preprocessing import Preprocessing
from jazu.recognizer.training.networks.blocks import (
    Architecture,
    Tensor,
    batch_norm,
    bilstm,
    columns,
    convolution,
    image_input,
    logits,
)


def build(height: int, classes: int) -> keras.Model:
    image = image_input(height)
    features = _block(layers.MaxPooling2D(3)(_block(image, 9, 9)), 4, 3)
    return keras.Model(image, logits(bilstm(layers.Dense(256)(columns(features)), 256), classes))


def _block(features: Tensor, rows: int, width: int) -> Tensor:
    padded = layers.ZeroPadding2D((0, width // 2))(features)
    return batch_norm(convolution(padded, 256, (rows, width), padding="valid", activation="relu"))


ARCHITECTURE = Architecture(
    build, Preprocessing(28, x_height=12, stroke_pitch=7), frames=lambda width: width // 3, published_optimizer="adamw"
)
