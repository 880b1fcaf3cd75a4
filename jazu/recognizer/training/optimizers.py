"""The optimizers that a recipe can name.

The default is Muon (Jordan et al., 2024): momentum whose update is made orthogonal, so that no direction is left to
lag. Keras has a Muon too, but it leaves convolutions to Adam, and they are nearly all of the default network.
"""

import math
from collections.abc import Sequence

import keras
import tensorflow as tf

OPTIMIZERS = ("muon", "rmsprop", "adam", "adamw")
WEIGHT_DECAY = 0.1
MOMENTUM = 0.9
ADAM_BETA_2 = 0.99
NEWTON_SCHULZ_COEFFICIENTS = (3.4445, -4.775, 2.0315)
NEWTON_SCHULZ_ROUNDS = 4
# The size of Adam's usual update, so that one learning rate serves both.
UPDATE_RMS = 0.2


def make_optimizer(name: str, variables: Sequence[keras.Variable], precision: str) -> keras.optimizers.Optimizer:
    if name == "rmsprop":
        return keras.optimizers.RMSprop()
    if name == "adam":
        return keras.optimizers.Adam()
    if name == "adamw":
        return keras.optimizers.AdamW()
    kernels = [variable for variable in variables if variable.ndim > 1 and variable.name.endswith("kernel")]
    return Muon(variables, kernels[1:-1], "bfloat16" if precision == "mixed_bfloat16" else "float32")


class Muon(keras.optimizers.AdamW):  # type: ignore[misc]
    """Muon for the hidden kernels that it is given, and AdamW for every other variable. Only kernels decay."""

    def __init__(
        self, variables: Sequence[keras.Variable], hidden_kernels: Sequence[keras.Variable], working_dtype: str
    ) -> None:
        super().__init__(beta_2=ADAM_BETA_2, weight_decay=WEIGHT_DECAY)
        self.exclude_from_weight_decay([variable for variable in variables if not variable.name.endswith("kernel")])
        self.build(variables)
        self._working_dtype = working_dtype
        # Checkpoints hold AdamW's state, so Muon keeps its momentum where Adam would.
        momentums = [state for state in self.variables if state.name.endswith("momentum")]
        hidden = set(map(id, hidden_kernels))
        # On several devices, each one's copy of a kernel is updated by itself.
        self._momentum_of_copy = {
            id(copy): momentum
            for variable, momentum in zip(variables, momentums, strict=True)
            if id(variable) in hidden
            for copy in tf.distribute.get_strategy().experimental_local_results(variable.value)
        }

    def update_step(self, gradient: tf.Tensor, variable: tf.Variable, learning_rate: tf.Tensor) -> None:
        if (momentum := self._momentum_of_copy.get(id(variable))) is None:
            super().update_step(gradient, variable, learning_rate)
            return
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
