"""jazu's own: the CRNN of Shi, Bai and Yao (2017), with residual 1-D convolutions for its LSTM.

On a CPU they take a step in two thirds of the time, and learn more from each.
"""

import keras
from keras import layers

from jazu.recognizer.preprocessing import Preprocessing
from jazu.recognizer.training.networks.blocks import Architecture, image_input, logits, normalised_relu

# Models of format 1 have this many rows, and a smaller network.
FORMAT_1_HEIGHT = 24
POOLS = ((2, 2), (2, 2), (2, 1), None)


def build(height: int, classes: int) -> keras.Model:
    if height == FORMAT_1_HEIGHT:
        return _network(height, classes, filters=(16, 64, 80, 80), features=128, blocks=4)
    return _network(height, classes, filters=(16, 48, 80, 96), features=160, blocks=5)


def _network(height: int, classes: int, filters: tuple[int, ...], features: int, blocks: int) -> keras.Model:
    maps = image = image_input(height)
    for count, pool in zip(filters, POOLS, strict=True):
        maps = layers.Conv2D(count, 3, padding="same", use_bias=False)(maps)
        # Pooling first leaves the normalisation less to do.
        maps = normalised_relu(layers.MaxPooling2D(pool)(maps) if pool else maps)
    # From here the image is one row high. 2-D layers go on serving it, as both runtimes have faster kernels for them.
    frames = normalised_relu(layers.Conv2D(features, (maps.shape[1], 1), use_bias=False)(maps))
    for _ in range(blocks):
        context = layers.Conv2D(features, (1, 3), padding="same", use_bias=False)(frames)
        frames = frames + layers.Dropout(0.1)(normalised_relu(context))
    return keras.Model(image, logits(keras.ops.squeeze(frames, axis=1), classes, dropout=0.1))


ARCHITECTURE = Architecture(
    build,
    Preprocessing(height=32, x_height=14, stroke_pitch=7.3, version=2),
    frames=lambda width: width // 4,
    quantised=True,
)
