"""A Keras network as the bytes of a model file's members."""

import io
import logging

import keras
import numpy as np
import tensorflow as tf
import tf2onnx

ONNX_OPSET = 17


def to_onnx(network: keras.Model) -> bytes:
    logging.getLogger("tf2onnx").setLevel(logging.ERROR)
    signature = [tf.TensorSpec(network.input_shape, tf.float32, name="image")]
    # On a GPU Keras would trace the LSTM as a cuDNN operation, which has no ONNX form.
    with tf.device("/CPU:0"):
        portable = keras.models.clone_model(network, clone_function=_without_cudnn)
        portable.set_weights(network.get_weights())
        function = tf.function(lambda image: portable(image, training=False), input_signature=signature)
        graph, _ = tf2onnx.convert.from_function(function, input_signature=signature, opset=ONNX_OPSET)
    return bytes(graph.SerializeToString())


def _without_cudnn(layer: keras.Layer) -> keras.Layer:
    copy = type(layer).from_config(layer.get_config())
    for part in (copy, getattr(copy, "forward_layer", None), getattr(copy, "backward_layer", None)):
        if part is not None and hasattr(part, "use_cudnn"):
            part.use_cudnn = False
    return copy


def to_npz(network: keras.Model) -> bytes:
    buffer = io.BytesIO()
    np.savez(buffer, *network.get_weights())
    return buffer.getvalue()
