"""A network with its loss and its optimizer: one training step, spread over the devices."""

from collections.abc import Callable
from typing import Any

import keras
import numpy as np
import tensorflow as tf
from numpy.typing import NDArray

from jazu.recognizer.inference.logits import Logits
from jazu.recognizer.inference.network_runner import NetworkRunner
from jazu.recognizer.model_file import Decoding
from jazu.recognizer.preprocessing import InkImage
from jazu.recognizer.training.batches import Batch
from jazu.recognizer.training.export import reading_functions
from jazu.recognizer.training.hardware import Hardware, layers_in
from jazu.recognizer.training.optimizers import make_optimizer
from jazu.recognizer.training.weights import Arrays

RULED_OUT_LOGIT = -60.0

CROPS_PER_DEVICE = 32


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


# Each crop's loss, for each kind of decoding. A row of `classes` is a label, padded with 0.
OBJECTIVES: dict[Decoding, Callable[[keras.Model, tf.Tensor, tf.Tensor, tf.Tensor], tf.Tensor]] = {
    "ctc": _ctc,
    "attention": _next_characters,
    "letters": _one_letter,
}


class Learner:
    def __init__(
        self, build: Callable[[], keras.Model], hardware: Hardware, decoding: Decoding = "ctc", optimizer: str = "muon"
    ) -> None:
        self.batch_crops = CROPS_PER_DEVICE * len(hardware.devices)
        self.decoding = decoding
        self._strategy = hardware.strategy()
        with self._strategy.scope(), layers_in(hardware.precision):
            self.network = build()
            variables = self.network.trainable_variables
            self._inner = make_optimizer(optimizer, variables, hardware.precision)
            # float16 rounds small gradients to zero unless the loss is scaled up; bfloat16 has the range for them.
            is_narrow = hardware.precision == "mixed_float16"
            self._optimizer = keras.optimizers.LossScaleOptimizer(self._inner) if is_narrow else self._inner
            self._optimizer.build(variables)
        images = tf.TensorSpec(self.network.inputs[0].shape, tf.float32)
        signature = [images, tf.TensorSpec((None, None), tf.int32), tf.TensorSpec((None, None), tf.bool)]
        # Not XLA: it compiles anew for each width, and on a CPU its gradients take over twice oneDNN's time.
        self._step = tf.function(self._step_on_all_devices, input_signature=signature, autograph=False)
        network, *decoders = map(_with_arrays, reading_functions(self.network, decoding))
        self._runner = NetworkRunner(decoding, network, decoders[0] if decoders else None)

    def learn(self, batch: Batch, learning_rate: float) -> float:
        """Return the mean loss of a crop."""
        self._inner.learning_rate = learning_rate
        ruled_out = np.zeros((len(batch.images), 1), bool) if batch.ruled_out is None else batch.ruled_out
        return float(self._step(batch.images, batch.classes, ruled_out))

    def logits_of_ink(self, images: list[InkImage]) -> list[Logits]:
        return self._runner.logits_of_ink(images)

    def optimizer_state(self) -> Arrays:
        return [np.array(variable.numpy()) for variable in self._inner.variables]

    def restore_optimizer(self, state: Arrays) -> None:
        self._inner.set_weights(state)

    def _step_on_all_devices(self, *batch: tf.Tensor) -> tf.Tensor:
        def share(context: tf.distribute.experimental.ValueContext) -> tuple[tf.Tensor, ...]:
            own = slice(context.replica_id_in_sync_group, None, context.num_replicas_in_sync)
            return tuple(part[own] for part in batch)

        shares = self._strategy.experimental_distribute_values_from_function(share)
        return self._strategy.reduce("SUM", self._strategy.run(self._step_on_one_device, shares), axis=None)

    def _step_on_one_device(self, *batch: tf.Tensor) -> tf.Tensor:
        with tf.GradientTape() as tape:
            loss = tf.reduce_sum(OBJECTIVES[self.decoding](self.network, *batch)) / self.batch_crops
            scaled = self._optimizer.scale_loss(loss)
        variables = self.network.trainable_variables
        # An embedding's gradient comes as slices, which Muon's updates cannot take.
        gradients = [tf.convert_to_tensor(gradient) for gradient in tape.gradient(scaled, variables)]
        if self._optimizer is not self._inner:
            # Keras looks for an overflow on the first device only, so every device's must show there.
            gradients = tf.distribute.get_replica_context().all_reduce("MEAN", gradients)
        self._optimizer.apply(gradients, variables)
        return loss


def _with_arrays(function: tf.function) -> Callable[..., NDArray[np.float32]]:
    def run(*inputs: NDArray[Any]) -> NDArray[np.float32]:
        # For a batch of one, oneDNN may fall back on a convolution that is over a hundred times as slow.
        count = len(inputs[0])
        given = [np.repeat(part, 2, axis=0) for part in inputs] if count == 1 else inputs
        return np.asarray(function(*given))[:count]

    return run
