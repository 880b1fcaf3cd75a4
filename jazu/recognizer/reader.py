"""Reads crops through ONNX Runtime."""

import copy
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

import cv2
import numpy as np
import onnxruntime
from numpy.typing import NDArray

from jazu.errors import BadFile
from jazu.images import Pixels
from jazu.messages import Message
from jazu.recognizer.decoding.language_decoder import LanguageDecoder
from jazu.recognizer.inference.logits import Logits, Reading
from jazu.recognizer.inference.network_runner import NetworkRunner
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.preprocessing import InkImage

__all__ = ["Logits", "Look", "Reader", "Reading"]

Look = Logits  # its name in the first release

# A thread takes this many crops through the network at a time.
CHUNK_CROPS = 128
MAX_THREADS = 4
_LOG_ONLY_FATAL = 4

Value = TypeVar("Value")


class Reader:
    """Any number of threads may share one."""

    def __init__(self, model: ModelFile, name: Path | str = "model") -> None:
        self.model = model
        self.text_decoder = LanguageDecoder.for_model(model)
        try:
            decoder = _onnx_function(model.decoder) if model.decoder else None
            self._runner = NetworkRunner(
                model.decoding,
                _onnx_function(model.network),
                decoder,
                model.alphabet,
                model.calibration,
                self.text_decoder,
            )
            (logits,) = self.logits_of_ink([np.zeros((model.preprocessing.height,) * 2, np.uint8)])
            classes = logits.class_count
        except Exception as error:  # ONNX Runtime's errors share no narrower base class.
            raise BadFile(name, Message("bad_model.network")) from error
        if classes != len(model.alphabet) + 1:
            raise BadFile(name, Message("bad_model.alphabet"))

    @classmethod
    def load(cls, path: Path) -> "Reader":
        return cls(ModelFile.load(path), path)

    def in_language(self, language: Language) -> "Reader":
        """A reader with the same network, for an alphabet and its labels."""
        return self.decoding_with(LanguageDecoder.for_model(self.model, language))

    def decoding_with(self, text_decoder: LanguageDecoder) -> "Reader":
        reader = copy.copy(self)
        reader.text_decoder, reader._runner = text_decoder, replace(self._runner, text_decoder=text_decoder)
        return reader

    def read(self, crops: Iterable[Pixels]) -> list[Reading]:
        return self.map_logits(lambda logits: logits.reading, crops)

    def look(self, crops: Iterable[Pixels]) -> list[Logits]:
        return self.map_logits(lambda logits: logits, crops)

    def map_logits(self, decode: Callable[[Logits], Value], crops: Iterable[Pixels]) -> list[Value]:
        return self.map_ink(decode, map(self.model.preprocessing.apply, crops))

    def map_ink(self, decode: Callable[[Logits], Value], images: Iterator[InkImage]) -> list[Value]:
        """The network and `decode` go to other threads. Preprocessing's many small calls would fight over the GIL."""

        def work(images: list[InkImage]) -> list[Value]:
            return [decode(logits) for logits in self.logits_of_ink(images)]

        chunk = list(islice(images, CHUNK_CROPS))
        if len(chunk) < CHUNK_CROPS:
            return work(chunk)
        threads = thread_count()
        results: list[Value] = []
        with ThreadPoolExecutor(threads) as pool:
            under_way: deque[Future[list[Value]]] = deque()
            while chunk:
                under_way.append(pool.submit(work, chunk))
                if len(under_way) > threads:  # Waiting here keeps a long stream of crops out of memory.
                    results += under_way.popleft().result()
                chunk = list(islice(images, CHUNK_CROPS))
            return results + [result for rest in under_way for result in rest.result()]

    def logits_of_ink(self, images: list[InkImage]) -> list[Logits]:
        return self._runner.logits_of_ink(images)


def thread_count() -> int:
    return min(MAX_THREADS, cv2.getNumberOfCPUs())


def _onnx_function(network: bytes) -> Callable[..., NDArray[np.float32]]:
    options = onnxruntime.SessionOptions()
    options.log_severity_level = _LOG_ONLY_FATAL
    # A thread for each chunk of the crops keeps the cores busier than threads inside so small a network.
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(network, options, ["CPUExecutionProvider"])
    names = [given.name for given in session.get_inputs()]

    def run(*inputs: NDArray[Any]) -> NDArray[np.float32]:
        return session.run(None, dict(zip(names, inputs, strict=True)))[0]

    return run
