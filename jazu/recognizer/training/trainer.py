"""Labelled crops in, a model file out."""

from itertools import pairwise

import keras

from jazu.errors import JazuError
from jazu.images import Pixels
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.preprocessing import InkImage, padded_width, to_ink
from jazu.recognizer.training.batches import Sample
from jazu.recognizer.training.loop import OnStep, fit
from jazu.recognizer.training.networks import ARCHITECTURES
from jazu.recognizer.training.saving import to_npz, to_onnx


class LabelTooLong(Exception):
    """CTC cannot spell the label in the frames that its image gives."""


class Trainer:
    def __init__(self, architecture: str = "crnn") -> None:
        if architecture not in ARCHITECTURES:
            raise JazuError(f"There is no network named {architecture!r}; choose from {', '.join(ARCHITECTURES)}.")
        self._name = architecture
        self._architecture = ARCHITECTURES[architecture]
        self._labelled: list[tuple[InkImage, str]] = []
        self._fingerprints: set[str] = set()

    def __len__(self) -> int:
        return len(self._labelled)

    def add(self, pixels: Pixels, label: str, fingerprint: str) -> None:
        image = to_ink(pixels, self._architecture.height)
        frames_needed = len(label) + sum(first == second for first, second in pairwise(label))
        if frames_needed > padded_width(image.shape[1]) // self._architecture.columns_per_frame:
            raise LabelTooLong
        self._labelled.append((image, label))
        self._fingerprints.add(fingerprint)

    def train(self, seconds: float, on_step: OnStep, seed: int = 0) -> ModelFile:
        alphabet = "".join(sorted({character for _, label in self._labelled for character in label}))
        classes = {character: number for number, character in enumerate(alphabet, start=1)}
        samples = [Sample(image, [classes[character] for character in label]) for image, label in self._labelled]
        keras.utils.set_random_seed(seed)
        height = self._architecture.height
        network = self._architecture.build(height, len(alphabet) + 1)
        fit(network, samples, seconds, seed, on_step)
        return ModelFile(self._name, alphabet, height, to_onnx(network), to_npz(network), frozenset(self._fingerprints))
