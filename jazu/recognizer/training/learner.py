"""A network with its optimiser: one CTC training step, spread over the devices."""

from collections.abc import Callable

import keras
import numpy as np
import tensorflow as tf

from jazu.recognizer.ctc import LogProbabilities, log_softmax
from jazu.recognizer.preprocessing import InkImage, batches_of_one_width, stack
from jazu.recognizer.training.batches import Batch
from jazu.recognizer.training.hardware import Hardware, layers_in
from jazu.recognizer.training.muon import Muon
from jazu.recognizer.training.weights import Arrays

CROPS_PER_DEVICE = 32
WEIGHT_DECAY = 0.1


class Learner:
    def __init__(self, build: Callable[[], keras.Model], hardware: Hardware) -> None:
        self.batch_crops = CROPS_PER_DEVICE * len(hardware.devices)
        self._strategy = hardware.strategy()
        with self._strategy.scope(), layers_in(hardware.precision):
            self.network = build()
            variables = self.network.trainable_variables
            kernels = [variable for variable in variables if variable.ndim > 1]
            working_dtype = "bfloat16" if hardware.precision == "mixed_bfloat16" else "float32"
            self._muon = Muon(kernels[1:-1], working_dtype, beta_2=0.99, weight_decay=WEIGHT_DECAY)
            self._muon.exclude_from_weight_decay([variable for variable in variables if variable.ndim == 1])
            # float16 rounds small gradients to zero unless the loss is scaled up; bfloat16 has the range for them.
            is_narrow = hardware.precision == "mixed_float16"
            self._optimizer = keras.optimizers.LossScaleOptimizer(self._muon) if is_narrow else self._muon
            self._optimizer.build(variables)
        images = tf.TensorSpec(self.network.input_shape, tf.float32)
        classes = tf.TensorSpec((None, None), tf.int32)
        # Not XLA: it compiles anew for each width, and on a CPU its convolutions are slower than oneDNN's.
        self._step = tf.function(self._step_on_all_devices, input_signature=[images, classes], autograph=False)
        self._logits = tf.function(self.network, input_signature=[images], autograph=False)

    def learn(self, batch: Batch, learning_rate: float) -> float:
        """Return the mean loss of a crop."""
        self._muon.learning_rate = learning_rate
        return float(self._step(batch.images, batch.classes))

    def outputs(self, images: list[InkImage]) -> list[LogProbabilities]:
        found: dict[int, LogProbabilities] = {}
        for batch in batches_of_one_width(images, CROPS_PER_DEVICE):
            logits = self._logits(stack([images[index] for index in batch])).numpy()
            found.update(zip(batch, log_softmax(logits), strict=True))
        return [found[index] for index in range(len(images))]

    def optimizer_state(self) -> Arrays:
        return [np.array(variable.numpy()) for variable in self._muon.variables]

    def restore_optimizer(self, state: Arrays) -> None:
        self._muon.set_weights(state)

    def _step_on_all_devices(self, images: tf.Tensor, classes: tf.Tensor) -> tf.Tensor:
        def share(context: tf.distribute.experimental.ValueContext) -> tuple[tf.Tensor, tf.Tensor]:
            own = slice(context.replica_id_in_sync_group, None, context.num_replicas_in_sync)
            return images[own], classes[own]

        shares = self._strategy.experimental_distribute_values_from_function(share)
        return self._strategy.reduce("SUM", self._strategy.run(self._step_on_one_device, shares), axis=None)

    def _step_on_one_device(self, images: tf.Tensor, classes: tf.Tensor) -> tf.Tensor:
        with tf.GradientTape() as tape:
            loss = tf.reduce_sum(_ctc_losses(self.network(images, training=True), classes)) / self.batch_crops
            scaled = self._optimizer.scale_loss(loss)
        variables = self.network.trainable_variables
        gradients = tape.gradient(scaled, variables)
        if self._optimizer is not self._muon:
            # Keras looks for an overflow on the first device only, so every device's must show there.
            gradients = tf.distribute.get_replica_context().all_reduce("MEAN", gradients)
        self._optimizer.apply(gradients, variables)
        return loss


def _ctc_losses(logits: tf.Tensor, classes: tf.Tensor) -> tf.Tensor:
    # The sparse kernel is several times faster on a CPU than the dense one; it wants the blank last.
    sparse = tf.sparse.map_values(tf.subtract, tf.sparse.from_dense(classes), 1)
    by_frame = tf.roll(tf.transpose(logits, (1, 0, 2)), -1, axis=2)
    frames = tf.fill([tf.shape(logits)[0]], tf.shape(logits)[1])
    # Augmentation may squeeze an image too far for its label; that crop then sits the step out.
    return tf.compat.v1.nn.ctc_loss(sparse, by_frame, frames, ignore_longer_outputs_than_inputs=True)
