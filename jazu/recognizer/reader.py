"""Reads crops through ONNX Runtime."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from pathlib import Path

import cv2
import numpy as np
import onnxruntime

from jazu.errors import BadFile
from jazu.images import Pixels
from jazu.recognizer.ctc import LogProbabilities, log_softmax
from jazu.recognizer.look import Look, Reading
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.preprocessing import InkImage, batches_of_one_width, stack

__all__ = ["Look", "Reader", "Reading"]

BATCH_CROPS = 16
# A thread takes this many crops through the network at a time.
SHARE_CROPS = 128
MAX_THREADS = 4
_LOG_ONLY_FATAL = 4


class Reader:
    """Any number of threads may share one."""

    def __init__(self, model: ModelFile, name: Path | str = "model") -> None:
        self.model = model
        options = onnxruntime.SessionOptions()
        options.log_severity_level = _LOG_ONLY_FATAL
        # A thread for each share of the crops keeps the cores busier than threads inside so small a network.
        options.intra_op_num_threads = 1
        try:
            self._session = onnxruntime.InferenceSession(model.network, options, ["CPUExecutionProvider"])
            self._input = self._session.get_inputs()[0].name
            _, _, classes = self._run([np.zeros((model.preprocessing.height, 1), np.uint8)]).shape
        except Exception as error:  # ONNX Runtime's errors share no narrower base class.
            raise BadFile(name, "the network in this model cannot be loaded") from error
        if classes != len(model.alphabet) + 1:
            raise BadFile(name, "the network in this model does not fit its alphabet")

    @classmethod
    def load(cls, path: Path) -> "Reader":
        return cls(ModelFile.load(path), path)

    def read(self, crops: Iterable[Pixels]) -> list[Reading]:
        return [look.reading for look in self._looks(crops)]

    def look(self, crops: Iterable[Pixels]) -> list[Look]:
        return list(self._looks(crops))

    def _looks(self, crops: Iterable[Pixels]) -> Iterator[Look]:
        """Only the network goes to other threads: the rest is many small calls, which would fight over the GIL."""
        images = map(self.model.preprocessing.apply, crops)
        share = list(islice(images, SHARE_CROPS))
        if len(share) < SHARE_CROPS:
            yield from self.look_at_ink(share)
            return
        threads = min(MAX_THREADS, cv2.getNumberOfCPUs())
        with ThreadPoolExecutor(threads) as pool:
            under_way: deque[Future[list[Look]]] = deque()
            while share:
                under_way.append(pool.submit(self.look_at_ink, share))
                if len(under_way) > threads:  # Waiting here keeps a long stream of crops out of memory.
                    yield from under_way.popleft().result()
                share = list(islice(images, SHARE_CROPS))
            for work in under_way:
                yield from work.result()

    def look_at_ink(self, images: list[InkImage]) -> list[Look]:
        looks = {}
        # Only crops of one padded width share a batch, so no reading depends on its neighbours.
        for batch in batches_of_one_width(images, BATCH_CROPS):
            for index, frames in zip(batch, self._run([images[index] for index in batch]), strict=True):
                looks[index] = Look(frames, self.model.alphabet, self.model.calibration)
        return [looks[index] for index in range(len(images))]

    def _run(self, images: list[InkImage]) -> LogProbabilities:
        (logits,) = self._session.run(None, {self._input: stack(images)})
        return log_softmax(logits)
