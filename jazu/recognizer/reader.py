"""Reads crops through ONNX Runtime."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import onnxruntime

from jazu.errors import BadFile
from jazu.images import Pixels
from jazu.recognizer.calibration import Calibration
from jazu.recognizer.ctc import log_softmax
from jazu.recognizer.look import Look, Reading
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.preprocessing import padded_width, stack, to_ink

__all__ = ["Look", "Reader", "Reading"]

BATCH_CROPS = 32
_LOG_ONLY_FATAL = 4


class Reader:
    def __init__(self, model: ModelFile, name: Path | str = "model") -> None:
        self.model = model
        options = onnxruntime.SessionOptions()
        options.log_severity_level = _LOG_ONLY_FATAL
        # Spinning threads would take the cores from the bot and the database between two answers.
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        try:
            self._session = onnxruntime.InferenceSession(model.network, options, ["CPUExecutionProvider"])
        except Exception as error:  # ONNX Runtime's errors share no narrower base class.
            raise BadFile(name, "the network in this model cannot be loaded") from error
        self._input = self._session.get_inputs()[0].name

    @classmethod
    def load(cls, path: Path) -> "Reader":
        return cls(ModelFile.load(path), path)

    def read(self, crops: Iterable[Pixels]) -> list[Reading]:
        return [look.reading for look in self.look(crops)]

    def look(self, crops: Iterable[Pixels]) -> list[Look]:
        images = [to_ink(crop, self.model.height) for crop in crops]
        # Only crops of one padded width share a batch, so no reading depends on its neighbours.
        by_width = defaultdict(list)
        for index, image in enumerate(images):
            by_width[padded_width(image.shape[1])].append(index)
        looks = {}
        for indices in by_width.values():
            for start in range(0, len(indices), BATCH_CROPS):
                batch = indices[start : start + BATCH_CROPS]
                (logits,) = self._session.run(None, {self._input: stack([images[index] for index in batch])})
                for index, frames in zip(batch, logits, strict=True):
                    looks[index] = Look(log_softmax(frames), self.model.alphabet, Calibration())
        return [looks[index] for index in range(len(images))]
