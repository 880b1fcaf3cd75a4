"""Networks that map a batch of ink images to CTC logits, one frame for every few columns."""

from collections.abc import Callable
from dataclasses import dataclass

import keras
from keras import layers

from jazu.recognizer.preprocessing import Preprocessing


@dataclass(frozen=True)
class Architecture:
    """`build(height, classes)` must end in a float32 Dense layer, which is where a growing alphabet adds classes."""

    preprocessing: Preprocessing
    columns_per_frame: int
    build: Callable[[int, int], keras.Model]


def _normalised(features: keras.KerasTensor) -> keras.KerasTensor:
    return layers.ReLU()(layers.BatchNormalization(momentum=0.9)(features))


def _crnn(height: int, classes: int) -> keras.Model:
    """A convolutional residual network: the CRNN of Shi, Bai and Yao (2017), with 1-D convolutions for its LSTM.

    On a CPU they take a step in two thirds of the time, and learn more from each.
    """
    image = keras.Input((height, None, 1), name="image")
    features = image
    for filters, pool in ((16, (2, 2)), (64, (2, 2)), (80, (2, 1)), (80, None)):
        features = layers.Conv2D(filters, 3, padding="same", use_bias=False)(features)
        # Pooling first leaves the normalisation less to do.
        features = _normalised(layers.MaxPooling2D(pool)(features) if pool else features)
    # From here the image is one row high. 2-D layers go on serving it, as both runtimes have faster kernels for them.
    frames = _normalised(layers.Conv2D(128, (features.shape[1], 1), use_bias=False)(features))
    for _ in range(4):
        context = layers.Conv2D(128, (1, 3), padding="same", use_bias=False)(frames)
        frames = frames + layers.Dropout(0.1)(_normalised(context))
    frames = layers.Dropout(0.1)(keras.ops.squeeze(frames, axis=1))
    return keras.Model(image, layers.Dense(classes, dtype="float32")(frames))


DEFAULT_ARCHITECTURE = "crnn"
ARCHITECTURES = {"crnn": Architecture(Preprocessing(), columns_per_frame=4, build=_crnn)}
