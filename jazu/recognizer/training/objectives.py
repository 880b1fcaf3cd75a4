"""Each crop's loss, for each kind of decoding. A row of `classes` is a label, padded with 0."""

from collections.abc import Callable

import keras
import tensorflow as tf

from jazu.recognizer.model_file import Decoding

RULED_OUT_LOGIT = -60.0


def _ctc(network: keras.Model, images: tf.Tensor, classes: tf.Tensor, ruled_out: tf.Tensor) -> tf.Tensor:
    logits = tf.where(ruled_out[:, None], RULED_OUT_LOGIT, network(images, training=True))
    # The sparse kernel is several times faster on a CPU than the dense one; it wants the blank last.
    sparse = tf.sparse.map_values(tf.subtract, tf.sparse.from_dense(classes), 1)
    by_frame = tf.roll(tf.transpose(logits, (1, 0, 2)), -1, axis=2)
    frames = tf.fill([tf.shape(logits)[0]], tf.shape(logits)[1])
    # Augmentation may squeeze an image too far for its label; that crop then sits the step out.
    return tf.compat.v1.nn.ctc_loss(sparse, by_frame, frames, ignore_longer_outputs_than_inputs=True)


def _next_characters(network: keras.Model, images: tf.Tensor, classes: tf.Tensor, _: tf.Tensor) -> tf.Tensor:
    """The cross-entropy of each character, and of the end, given the true characters before it."""
    before, wanted = tf.pad(classes, ((0, 0), (1, 0))), tf.pad(classes, ((0, 0), (0, 1)))
    losses = tf.nn.sparse_softmax_cross_entropy_with_logits(wanted, network([images, before], training=True))
    counts = tf.pad(tf.cast(classes > 0, tf.float32), ((0, 0), (1, 0)), constant_values=1)
    return tf.reduce_sum(losses * counts, axis=1)


def _one_letter(network: keras.Model, images: tf.Tensor, classes: tf.Tensor, _: tf.Tensor) -> tf.Tensor:
    return tf.nn.sparse_softmax_cross_entropy_with_logits(classes[:, 0], network(images, training=True))


OBJECTIVES: dict[Decoding, Callable[[keras.Model, tf.Tensor, tf.Tensor, tf.Tensor], tf.Tensor]] = {
    "ctc": _ctc,
    "attention": _next_characters,
    "letters": _one_letter,
}
