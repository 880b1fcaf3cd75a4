"""From preprocessed crops to logits, for each kind of decoding, whichever runtime runs the network."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from jazu.recognizer.decoding.ctc import LogProbabilities, log_softmax
from jazu.recognizer.decoding.settings import Calibration
from jazu.recognizer.inference.letter_classifier import read_tiles
from jazu.recognizer.inference.logits import AttentionDecoder, AttentionLogits, Logits, TextDecoder
from jazu.recognizer.model_file import Decoding
from jazu.recognizer.preprocessing import InkImage, batches_of_one_width, stack

BATCH_CROPS = 16


@dataclass(frozen=True)
class NetworkRunner:
    decoding: Decoding
    network: Callable[[NDArray[np.float32]], NDArray[np.float32]]
    decoder: AttentionDecoder | None = None
    alphabet: str = ""
    calibration: Calibration = field(default_factory=Calibration)
    text_decoder: TextDecoder | None = None

    def logits_of_ink(self, images: list[InkImage]) -> list[Logits]:
        if self.decoding == "letters":
            return [self._logits(read_tiles(image, self.network)) for image in images]
        outputs: dict[int, Logits] = {}
        # Only crops of one padded width share a batch, so no reading depends on its neighbours.
        for batch in batches_of_one_width(images, BATCH_CROPS):
            outputs.update(zip(batch, self._logits_of_batch([images[index] for index in batch]), strict=True))
        return [outputs[index] for index in range(len(images))]

    def _logits_of_batch(self, images: list[InkImage]) -> list[Logits]:
        outputs = self.network(stack(images))
        if self.decoder:
            return [
                AttentionLogits(frames, self.alphabet, self.calibration, self.decoder, text_decoder=self.text_decoder)
                for frames in outputs
            ]
        return [self._logits(frames) for frames in log_softmax(outputs)]

    def _logits(self, frames: LogProbabilities) -> Logits:
        return Logits(frames, self.alphabet, self.calibration, text_decoder=self.text_decoder)
