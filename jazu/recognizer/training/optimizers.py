"""The optimisers that a recipe can name."""

import math
from collections.abc import Sequence
from typing import Any

import keras
import tensorflow as tf

MOMENTUM = 0.9
NEWTON_SCHULZ_COEFFICIENTS = (3.4445, -4.775, 2.0315)
NEWTON_SCHULZ_ROUNDS = 4
# The size of Adam's usual update, so that one learning rate serves both.
UPDATE_RMS = 0.2


class Muon(keras.optimizers.AdamW):  # type: ignore[misc]
    """Muon for the hidden kernels that it is given, and AdamW for every other variable."""

    def __init__(self, hidden_kernels: Sequence[keras.Variable], working_dtype: str, **settings: Any) -> None:
        super().__init__(**settings)
        self._working_dtype = working_dtype
        self._hidden = frozenset(self._var_key(kernel) for kernel in hidden_kernels)

    def update_step(self, gradient: tf.Tensor, variable: tf.Variable, learning_rate: tf.Tensor) -> None:
        if self._var_key(variable) not in self._hidden:
            super().update_step(gradient, variable, learning_rate)
            return
        momentum = self._momentums[self._get_variable_index(variable)]
        velocity = MOMENTUM * momentum.value + gradient
        self.assign(momentum, velocity)
        # Attention's kernels have three axes, of which the heads belong with the features of a head.
        is_by_head = len(variable.shape) == 3 and variable.shape[0] > variable.shape[1]
        shape = (variable.shape[0], -1) if is_by_head else (-1, variable.shape[-1])
        matrix = tf.reshape(gradient + MOMENTUM * velocity, shape)
        size = UPDATE_RMS * math.sqrt(max(matrix.shape)) * tf.cast(learning_rate, matrix.dtype)
        self.assign_sub(variable, tf.reshape(size * orthogonalised(matrix, self._working_dtype), variable.shape))


def orthogonalised(matrix: tf.Tensor, working_dtype: str) -> tf.Tensor:
    """Bring every singular value near to 1."""
    if matrix.shape[0] > matrix.shape[1]:
        return tf.transpose(orthogonalised(tf.transpose(matrix), working_dtype))
    first, third, fifth = NEWTON_SCHULZ_COEFFICIENTS
    matrix = tf.cast(matrix / (tf.norm(matrix) + 1e-7), working_dtype)
    for _ in range(NEWTON_SCHULZ_ROUNDS):
        gram = tf.matmul(matrix, matrix, transpose_b=True)
        matrix = first * matrix + (third * gram + fifth * gram @ gram) @ matrix
    return tf.cast(matrix, tf.float32)


OPTIMIZERS = ("muon", "rmsprop", "adam", "adamw")
WEIGHT_DECAY = 0.1


def make_optimizer(name: str, variables: Sequence[keras.Variable], precision: str) -> keras.optimizers.Optimizer:
    if name == "rmsprop":
        return keras.optimizers.RMSprop()
    if name == "adam":
        return keras.optimizers.Adam()
    if name == "adamw":
        return keras.optimizers.AdamW()
    kernels = [variable for variable in variables if variable.ndim > 1 and variable.name.endswith("kernel")]
    working_dtype = "bfloat16" if precision == "mixed_bfloat16" else "float32"
    muon = Muon(kernels[1:-1], working_dtype, beta_2=0.99, weight_decay=WEIGHT_DECAY)
    muon.exclude_from_weight_decay([variable for variable in variables if not variable.name.endswith("kernel")])
    return muon
