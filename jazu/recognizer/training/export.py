"""A Keras network as functions, as ONNX, and in 8-bit integers, which read nearly twice as fast and as well."""

import logging
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import keras
import numpy as np
import onnx
import tensorflow as tf
import tf2onnx
from numpy.typing import NDArray
from onnxruntime.quantization import CalibrationDataReader, QuantType, quantize_static

from jazu.recognizer.decoding.settings import Calibration
from jazu.recognizer.model_file import Decoding, ModelFile
from jazu.recognizer.preprocessing import InkImage, Preprocessing, batches_of_one_width, stack
from jazu.recognizer.training.hardware import layers_in
from jazu.recognizer.training.networks import architecture_named
from jazu.recognizer.training.weights import Arrays, to_npz

ONNX_OPSET = 17
# The range of each layer's values is measured on this many training images.
RANGE_CROPS = 256
_INPUT = "image"


def to_model_file(
    name: str, alphabet: str, preprocessing: Preprocessing, weights: Arrays, examples: Sequence[InkImage]
) -> ModelFile:
    """An uncalibrated model of the named network. `examples` are images like those that it will read."""
    architecture = architecture_named(name)
    with layers_in("float32"):
        network = architecture.build(preprocessing.height, len(alphabet) + 1)
    network.set_weights(weights)
    graph, *decoder = to_onnx(network, architecture.decoding)
    return ModelFile(
        architecture=name,
        alphabet=alphabet,
        preprocessing=preprocessing,
        calibration=Calibration(),
        network=quantised(graph, examples) if architecture.quantised else graph,
        decoding=architecture.decoding,
        decoder=b"".join(decoder),
        weights=to_npz(weights),
        trained_on=frozenset(),
    )


def to_onnx(network: keras.Model, decoding: Decoding) -> list[bytes]:
    """The graph that takes images and, if the network has one, its decoder."""
    for layer in network.layers:
        if isinstance(layer, keras.layers.Bidirectional):
            # On a machine with a GPU, Keras would trace cuDNN's operator, which ONNX lacks.
            layer.forward_layer.use_cudnn = layer.backward_layer.use_cudnn = False
    graphs = (
        tf2onnx.convert.from_function(function, function.input_signature, opset=ONNX_OPSET)[0]
        for function in reading_functions(network, decoding)
    )
    return [graph.SerializeToString() for graph in graphs]


def reading_functions(network: keras.Model, decoding: Decoding) -> list[tf.function]:
    """The function that takes images and, if the network has one, its decoder."""
    parts = [network.get_layer("encoder"), network.get_layer("decoder")] if decoding == "attention" else [network]
    return [_function(part) for part in parts]


def _function(part: keras.Model) -> tf.function:
    names = ["image"] if len(part.inputs) == 1 else ["frames", "before"]
    signature = [tf.TensorSpec(given.shape, given.dtype, name) for given, name in zip(part.inputs, names, strict=True)]

    def run(*inputs: tf.Tensor) -> tf.Tensor:
        return part(inputs[0] if len(inputs) == 1 else list(inputs), training=False)

    return tf.function(run, input_signature=signature, autograph=False)


def quantised(graph: bytes, images: Sequence[InkImage]) -> bytes:
    with tempfile.TemporaryDirectory() as folder, _advice_dropped():
        path = Path(folder, "network.onnx")
        quantize_static(
            onnx.load_from_string(graph),
            path,
            _Examples(list(images[:RANGE_CROPS])),
            per_channel=True,
            reduce_range=True,  # 7-bit weights: full ones overflow on CPUs without VNNI.
            activation_type=QuantType.QUInt8,
            weight_type=QuantType.QInt8,
        )
        return path.read_bytes()


class _Examples(CalibrationDataReader):  # type: ignore[misc]
    def __init__(self, images: list[InkImage]) -> None:
        self._feeds = ({_INPUT: stack([images[i] for i in batch])} for batch in batches_of_one_width(images, 16))

    def get_next(self) -> dict[str, NDArray[np.float32]] | None:
        return next(self._feeds, None)


@contextmanager
def _advice_dropped() -> Iterator[None]:
    """The quantiser gives advice through the root logger, which would also install a handler there."""
    root, nowhere = logging.getLogger(), logging.NullHandler()

    def is_error(record: logging.LogRecord) -> bool:
        return record.levelno >= logging.ERROR

    root.addFilter(is_error)
    root.addHandler(nowhere)
    try:
        yield
    finally:
        root.removeHandler(nowhere)
        root.removeFilter(is_error)
