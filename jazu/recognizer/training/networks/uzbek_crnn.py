"""A CRNN published for Uzbek words: sliding windows through the layers of VGG-16 (Simonyan and Zisserman, 2015).

From Iskandarova, Raqamli texnologiyalarning nazariy va amaliy masalalari 1(1), 2022.
Chosen here: a quarter of VGG's filters, and one pass for all the windows. After two poolings they are one column
apart, so later layers keep every column and dilate instead. A window's edge then sees its neighbours, not padding.
"""

import keras
from keras import layers, ops

from jazu.recognizer.preprocessing import Preprocessing
from jazu.recognizer.training.networks.blocks import (
    Architecture,
    Tensor,
    bilstm,
    columns,
    convolution,
    image_input,
    logits,
    normalised_relu,
)

# Filters, convolutions, and then the columns between two cells of one window.
STRIDED_STAGES = ((16, 2), (32, 2))
DILATED_STAGES = ((64, 3, 1), (128, 3, 2), (128, 3, 4))
LAST_DILATION = 8


def build(height: int, classes: int) -> keras.Model:
    features = image = image_input(height)
    for filters, count in STRIDED_STAGES:
        features = layers.MaxPooling2D(2)(_stage(features, filters, count, 1))
    for filters, count, dilation in DILATED_STAGES:
        features = layers.MaxPooling2D((2, 1))(_stage(features, filters, count, dilation))
        features = ops.maximum(*_cell_pairs(features, dilation))
    windows = ops.concatenate(_cell_pairs(features, LAST_DILATION), axis=-1)
    frames = layers.Dense(256, activation="relu")(columns(windows))
    for _ in range(3):
        frames = bilstm(frames, 256, dropout=0.25)
    return keras.Model(image, logits(frames, classes))


def _stage(features: Tensor, filters: int, count: int, dilation: int) -> Tensor:
    for _ in range(count):
        features = normalised_relu(convolution(features, filters, dilation_rate=(1, dilation), use_bias=False))
    return features


def _cell_pairs(features: Tensor, apart: int) -> list[Tensor]:
    """The cells to the left and to the right of each column."""
    padded = layers.ZeroPadding2D(((0, 0), (apart // 2, apart - apart // 2)))(features)
    return [padded[:, :, :-apart], padded[:, :, apart:]]


ARCHITECTURE = Architecture(
    build, Preprocessing(64, x_height=24, stroke_pitch=10), frames=lambda width: width // 4, published_optimizer="adam"
)
