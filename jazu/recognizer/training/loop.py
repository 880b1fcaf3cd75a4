"""Trains a network with the CTC loss inside a time budget."""

import math
import time
from collections.abc import Callable, Sequence
from typing import Any

import keras
import numpy as np
import tensorflow as tf

from jazu.recognizer.ctc import BLANK
from jazu.recognizer.training.batches import BATCH_CROPS, Sample, endless_batches

PEAK_LEARNING_RATE = 3e-3
WARM_UP_SHARE = 0.05
WEIGHT_DECAY = 0.05
# Past both of these a small set is only being memorised, so training ends before its time is up.
ENOUGH_EPOCHS = 200
ENOUGH_STEPS = 3000

OnStep = Callable[[float, float], None]  # (share of the training done, loss for each crop)


def device_name() -> str:
    return "GPU" if tf.config.list_logical_devices("GPU") else "CPU"


def learning_rate(done: float) -> float:
    """One cycle over the budget, so that training ends settled however fast the machine is."""
    return PEAK_LEARNING_RATE * min(0.02 + done / WARM_UP_SHARE, (1 + math.cos(math.pi * done)) / 2)


def fit(network: keras.Model, samples: Sequence[Sample], seconds: float, seed: int, on_step: OnStep) -> None:
    optimizer = keras.optimizers.AdamW(learning_rate(0), weight_decay=WEIGHT_DECAY, global_clipnorm=5.0)
    optimizer.build(network.trainable_variables)
    step = _compile_step(network, optimizer)
    most_steps = max(ENOUGH_STEPS, ENOUGH_EPOCHS * len(samples) // BATCH_CROPS)
    started = time.monotonic()
    for steps, batch in enumerate(endless_batches(samples, np.random.default_rng(seed)), start=1):
        loss = float(step(batch.images, batch.classes))
        done = min(1.0, max((time.monotonic() - started) / seconds, steps / most_steps))
        on_step(done, loss)
        if done == 1:
            return
        optimizer.learning_rate = learning_rate(done)


def _compile_step(network: keras.Model, optimizer: keras.optimizers.Optimizer) -> Any:
    def step(images: tf.Tensor, classes: tf.Tensor) -> tf.Tensor:
        with tf.GradientTape() as tape:
            logits = tf.transpose(network(images, training=True), (1, 0, 2))
            frames = tf.fill([tf.shape(logits)[1]], tf.shape(logits)[0])
            # The sparse kernel is several times faster on a CPU than the dense one; it wants the blank last.
            sparse = tf.sparse.map_values(tf.subtract, tf.sparse.from_dense(classes), BLANK + 1)
            losses = tf.compat.v1.nn.ctc_loss(
                sparse, tf.roll(logits, -1, axis=2), frames, ignore_longer_outputs_than_inputs=True
            )
            loss = tf.reduce_mean(losses)
        optimizer.apply(tape.gradient(loss, network.trainable_variables), network.trainable_variables)
        return loss

    signature = [tf.TensorSpec(network.input_shape, tf.float32), tf.TensorSpec((None, None), tf.int32)]
    return tf.function(step, autograph=False).get_concrete_function(*signature)
