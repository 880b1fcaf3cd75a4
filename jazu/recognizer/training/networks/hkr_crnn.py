"""The small CRNN published for HKR, the Kazakh and Russian dataset of Nurseitov et al. (2021).

From «Применение глубокого обучения в задаче распознавания рукописного оффлайн текста» (Сатпаевские чтения, 2022).
Chosen here: the filters, and pooling the width only twice.
"""

import keras
from keras import layers

from jazu.recognizer.training.networks.blocks import (
    ROWS_32,
    Architecture,
    bilstm,
    columns,
    convolution,
    image_input,
    logits,
)

# Filters, kernel and pooling.
CONVOLUTIONS = ((32, 5, 2), (64, 3, 2), (64, 3, (2, 1)), (64, 2, (2, 1)))


def build(height: int, classes: int) -> keras.Model:
    features = image = image_input(height)
    for filters, size, pool in CONVOLUTIONS:
        features = layers.MaxPooling2D(pool)(convolution(features, filters, size, activation="relu"))
    frames = bilstm(layers.Dense(64, activation="relu")(columns(features)), 128, dropout=0.2)
    return keras.Model(image, logits(bilstm(frames, 128), classes))


ARCHITECTURE = Architecture(
    build, ROWS_32, frames=lambda width: width // 4, published_stop_epochs=10, published_parameters=694_539
)
