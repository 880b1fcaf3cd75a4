"""The parts that the networks share. An image is height x width x 1, and sizes are (rows, columns)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import keras
from keras import layers, ops

from jazu.recognizer.model_file import Decoding
from jazu.recognizer.preprocessing import Preprocessing

# Most published networks share jazu's preprocessing, at the height that their strides need.
# Those that make a frame of 8 columns get wider letters, so that a letter still has three frames.
ROWS_32 = Preprocessing(height=32, x_height=14, stroke_pitch=9)
ROWS_32_WIDE = Preprocessing(height=32, x_height=14, stroke_pitch=15)
ROWS_64_WIDE = Preprocessing(height=64, x_height=26, stroke_pitch=15)

Tensor: TypeAlias = keras.KerasTensor
Size = int | tuple[int, int]


@dataclass(frozen=True)
class Architecture:
    """What the trainer needs to know of a network.

    `build(height, classes)` must end in a float32 Dense layer, which is where a growing alphabet adds classes.
    """

    build: Callable[[int, int], keras.Model]
    preprocessing: Preprocessing
    # For an image's padded width, the frames that CTC gets, or the most characters that another decoder writes.
    frames: Callable[[int], int]
    decoding: Decoding = "ctc"
    published_optimizer: str = "rmsprop"
    published_stop_epochs: int = 20  # with no gain
    published_parameters: int | None = None
    # 8-bit export is proved harmless only where this is set.
    quantised: bool = False


def image_input(height: int) -> Tensor:
    return keras.Input((height, None, 1), name="image")


def convolution(features: Tensor, filters: int, size: Size = 3, **options: Any) -> Tensor:
    return layers.Conv2D(filters, size, **{"padding": "same", "kernel_initializer": "he_uniform"} | options)(features)


def batch_norm(features: Tensor) -> Tensor:
    # With Keras's momentum of 0.99, the statistics for reading lag far behind a short training.
    return layers.BatchNormalization(momentum=0.9)(features)


def normalised_relu(features: Tensor) -> Tensor:
    return layers.ReLU()(batch_norm(features))


def prelu_convolution(features: Tensor, filters: int, size: Size, strides: Size) -> Tensor:
    return batch_norm(layers.PReLU(shared_axes=[1, 2])(convolution(features, filters, size, strides=strides)))


def gate(features: Tensor) -> Tensor:
    return features * convolution(features, features.shape[-1], activation="sigmoid")


def full_gate(features: Tensor) -> Tensor:
    """One convolution makes twice the features, and half of them gate the other half."""
    values, gates = ops.split(convolution(features, 2 * features.shape[-1]), 2, axis=-1)
    return values * ops.sigmoid(gates)


def residual_stage(features: Tensor, filters: int, blocks: int, strides: Size = 1) -> Tensor:
    """ResNet's basic blocks (He et al., 2016), of which the first takes the stride."""
    for step in (strides, *[1] * (blocks - 1)):
        shortcut = features
        if step != 1 or filters != features.shape[-1]:
            shortcut = batch_norm(convolution(features, filters, 1, strides=step, use_bias=False))
        features = normalised_relu(convolution(features, filters, strides=step, use_bias=False))
        features = layers.ReLU()(shortcut + batch_norm(convolution(features, filters, use_bias=False)))
    return features


def columns(features: Tensor) -> Tensor:
    """Each column's features, top to bottom, as one frame."""
    _, rows, _, channels = features.shape
    return layers.Reshape((-1, rows * channels))(ops.transpose(features, (0, 2, 1, 3)))


def bilstm(frames: Tensor, units: int, dropout: float = 0.0) -> Tensor:
    return _both_ways(layers.LSTM(units, return_sequences=True), frames, dropout)


def bigru(frames: Tensor, units: int, dropout: float = 0.0) -> Tensor:
    return _both_ways(layers.GRU(units, return_sequences=True), frames, dropout)


def _both_ways(layer: layers.RNN, frames: Tensor, dropout: float) -> Tensor:
    # Dropout inside the layer would keep it from cuDNN.
    return layers.Bidirectional(layer)(layers.Dropout(dropout)(frames) if dropout else frames)


def logits(features: Tensor, classes: int, dropout: float = 0.0) -> Tensor:
    return layers.Dense(classes, dtype="float32")(layers.Dropout(dropout)(features) if dropout else features)
