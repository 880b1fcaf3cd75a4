"""A Transformer after DETR: Carion et al., "End-to-end object detection with Transformers" (2020).

Chosen here: a small ResNet for the backbone, the sizes below, normalising before each sublayer, and a decoder that
writes one character at a time.
"""

import keras
import numpy as np
from keras import layers, ops

from jazu.recognizer.inference.logits import MOST_CHARACTERS
from jazu.recognizer.training.networks.blocks import (
    ROWS_32,
    Architecture,
    Tensor,
    columns,
    convolution,
    image_input,
    logits,
    normalised_relu,
    residual_stage,
)

FEATURES = 128
HEADS = 4
LAYERS = 3
DROPOUT = 0.1


def build(height: int, classes: int) -> keras.Model:
    """From an image and the characters before each place, to each place's logits."""
    image, before = image_input(height), keras.Input((None,), dtype="int32", name="before")
    return keras.Model([image, before], _decoder(classes)([_encoder(height)(image), before]))


def _encoder(height: int) -> keras.Model:
    image = image_input(height)
    features = layers.MaxPooling2D(2)(normalised_relu(convolution(image, 32, use_bias=False)))
    features = residual_stage(residual_stage(features, 64, 1, strides=2), 128, 1, strides=2)
    frames = _Placed()(layers.LayerNormalization()(layers.Dense(FEATURES)(columns(features))))
    for _ in range(LAYERS):
        frames = _fed_forward(_attended(frames))
    return keras.Model(image, layers.LayerNormalization(dtype="float32")(frames), name="encoder")


def _decoder(classes: int) -> keras.Model:
    frames, before = keras.Input((None, FEATURES)), keras.Input((None,), dtype="int32")
    places = _Placed()(layers.Embedding(classes, FEATURES, keras.initializers.RandomNormal(stddev=0.5))(before))
    for _ in range(LAYERS):
        places = _fed_forward(_attended(_attended(places, causal=True), frames))
    return keras.Model([frames, before], logits(layers.LayerNormalization()(places), classes), name="decoder")


def _attended(places: Tensor, frames: Tensor | None = None, causal: bool = False) -> Tensor:
    query = layers.LayerNormalization()(places)
    attention = layers.MultiHeadAttention(HEADS, FEATURES // HEADS, dropout=DROPOUT)
    return places + attention(query, query if frames is None else frames, use_causal_mask=causal)


def _fed_forward(places: Tensor) -> Tensor:
    hidden = layers.Dense(4 * FEATURES, activation="relu")(layers.LayerNormalization()(places))
    return places + layers.Dropout(DROPOUT)(layers.Dense(FEATURES)(hidden))


class _Placed(layers.Layer):  # type: ignore[misc]
    """Adds the sines and cosines of each place's number (Vaswani et al., 2017)."""

    def call(self, places: Tensor) -> Tensor:
        numbers = ops.cumsum(ops.ones_like(places[:, :, :1], dtype="float32"), axis=1)
        angles = numbers * np.geomspace(1, 1e-3, FEATURES // 2, dtype=np.float32)
        return places + ops.cast(ops.concatenate([ops.sin(angles), ops.cos(angles)], axis=-1), places.dtype)


ARCHITECTURE = Architecture(build, ROWS_32, frames=lambda width: min(width // 4, MOST_CHARACTERS), decoding="attention")
