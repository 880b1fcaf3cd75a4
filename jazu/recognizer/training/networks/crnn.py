"""jazu's own: the CRNN of Shi, Bai and Yao (2017), with residual 1-D convolutions for its LSTM.

On a CPU they take a step in two thirds of the time, and learn more from each.
"""

import keras
from keras import layers

from jazu.recognizer.preprocessing.word_image import Preprocessing
from jazu.recognizer.training.networks.architecture import Architecture
from jazu.recognizer.training.networks.blocks import image_input, logits, normalised_relu


def build(height: int, classes: int) -> keras.Model:
    features = image = image_input(height)
    for filters, pool in ((16, (2, 2)), (64, (2, 2)), (80, (2, 1)), (80, None)):
        features = layers.Conv2D(filters, 3, padding="same", use_bias=False)(features)
        # Pooling first leaves the normalisation less to do.
        features = normalised_relu(layers.MaxPooling2D(pool)(features) if pool else features)
    # From here the image is one row high. 2-D layers go on serving it, as both runtimes have faster kernels for them.
    frames = normalised_relu(layers.Conv2D(128, (features.shape[1], 1), use_bias=False)(features))
    for _ in range(4):
        context = layers.Conv2D(128, (1, 3), padding="same", use_bias=False)(frames)
        frames = frames + layers.Dropout(0.1)(normalised_relu(context))
    return keras.Model(image, logits(keras.ops.squeeze(frames, axis=1), classes, dropout=0.1))


ARCHITECTURE = Architecture(build, Preprocessing(), frames=lambda width: width // 4, quantised=True)
