"""Networks that map a batch of ink images to CTC logits, one frame for every few columns."""

from collections.abc import Callable
from dataclasses import dataclass

import keras
from keras import layers


@dataclass(frozen=True)
class Architecture:
    height: int
    columns_per_frame: int
    build: Callable[[int, int], keras.Model]  # (height, classes)


def _crnn(height: int, classes: int) -> keras.Model:
    """Convolutions under one BiLSTM (after Shi, Bai and Yao, 2017), narrow where the image is still large."""
    image = keras.Input((height, None, 1), name="image")
    features = image
    for filters, pool in ((16, (2, 2)), (48, (2, 2)), (64, None), (96, (2, 1)), (96, (2, 1))):
        features = layers.Conv2D(filters, 3, padding="same", use_bias=False)(features)
        if pool:  # Pooling first leaves the normalisation less to do.
            features = layers.MaxPooling2D(pool)(features)
        features = layers.ReLU()(layers.BatchNormalization(momentum=0.9)(features))
    columns = layers.Permute((2, 1, 3))(features)
    frames = layers.Reshape((-1, columns.shape[2] * columns.shape[3]))(columns)
    frames = layers.Bidirectional(layers.LSTM(128, return_sequences=True))(layers.Dropout(0.2)(frames))
    return keras.Model(image, layers.Dense(classes)(layers.Dropout(0.3)(frames)))


ARCHITECTURES = {"crnn": Architecture(height=32, columns_per_frame=4, build=_crnn)}
