"""Training, which needs the `train` extra. Importing this package loads TensorFlow, without its chatter."""

import importlib
import logging
import os
import platform
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from jazu.errors import JazuError
from jazu.messages import Message
from jazu.recognizer.train_extra import is_installable

_STDERR = 2


@contextmanager
def _native_stderr_dropped() -> Iterator[None]:
    """TensorFlow's C++ writes to the descriptor before it reads any setting that would quieten it."""
    sys.stderr.flush()
    saved = os.dup(_STDERR)
    try:
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), _STDERR)
        yield
    finally:
        os.dup2(saved, _STDERR)
        os.close(saved)


def _load_tensorflow() -> None:
    # These are read once, when TensorFlow and Keras are first imported.
    os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3")
    if platform.machine() == "x86_64":
        # TensorFlow turns oneDNN on only for CPUs with AVX-512, but with AVX2 alone it still trains half again as fast.
        os.environ.setdefault("TF_ENABLE_ONEDNN_OPTS", "1")
    os.environ["KERAS_BACKEND"] = "tensorflow"
    try:
        with _native_stderr_dropped():
            importlib.import_module("tensorflow").config.list_physical_devices()
            importlib.import_module("keras")
            importlib.import_module("tf2onnx")
    except ModuleNotFoundError as error:
        if not is_installable():
            raise JazuError(Message("trainer.no_tensorflow")) from error
        raise JazuError(Message("trainer.not_installed", name=error.name)) from error
    for library in ("tensorflow", "tf2onnx"):
        logging.getLogger(library).setLevel(logging.ERROR)


_load_tensorflow()
