"""Labelled crops in, a model file out."""

import hashlib
import zipfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import keras

from jazu.errors import JazuError
from jazu.images import Pixels
from jazu.recognizer.calibration import Calibration
from jazu.recognizer.ctc import best_path, frames_needed, log_likelihood
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.preprocessing import InkImage, padded_width
from jazu.recognizer.reader import Reader
from jazu.recognizer.starter import starter_path
from jazu.recognizer.training.export import to_onnx
from jazu.recognizer.training.hardware import Hardware, layers_in
from jazu.recognizer.training.learner import Learner
from jazu.recognizer.training.loop import Loop, OnStep
from jazu.recognizer.training.networks import ARCHITECTURES, DEFAULT_ARCHITECTURE
from jazu.recognizer.training.recipe import Recipe
from jazu.recognizer.training.sample import Sample
from jazu.recognizer.training.weights import Arrays, from_npz, to_npz, with_more_classes
from jazu.text.normalisation import normalise

# A small set gives up its larger share, until that makes enough crops; a large set gives up its smaller one.
HELD_OUT_SHARES = (0.01, 0.08)
ENOUGH_HELD_OUT_CROPS = 200
MIN_HELD_OUT_CROPS = 8


class LabelTooLong(Exception):
    """CTC cannot spell the label in the frames that its image gives."""


@dataclass(frozen=True, slots=True)
class _Labelled:
    image: InkImage
    label: str
    fingerprint: str | None


class Trainer:
    def __init__(
        self,
        architecture: str = DEFAULT_ARCHITECTURE,
        start: ModelFile | Literal["starter", "scratch"] = "starter",
        recipe: Recipe | None = None,
        hardware: Hardware | None = None,
    ) -> None:
        """A network that the starter is not made of starts from scratch."""
        if architecture not in ARCHITECTURES:
            raise JazuError(f"There is no network named {architecture!r}; choose from {', '.join(ARCHITECTURES)}.")
        if start == "starter":
            starter = ModelFile.load(starter_path())
            start = starter if starter.architecture == architecture else "scratch"
        self.start = start if isinstance(start, ModelFile) else None
        if self.start and self.start.architecture != architecture:
            raise JazuError(f"The model to start from is a {self.start.architecture}, not a {architecture}.")
        self.hardware = hardware or Hardware.detect()
        self._name = architecture
        self._architecture = ARCHITECTURES[architecture]
        self._preprocessing = (self.start or self._architecture).preprocessing
        self._recipe = recipe or Recipe()
        self._labelled: list[_Labelled] = []

    def __len__(self) -> int:
        return len(self._labelled)

    def add(self, pixels: Pixels, label: str, fingerprint: str | None) -> None:
        """A synthetic crop needs no fingerprint, as no model will be tested on it."""
        label = normalise(label)
        if not label:
            raise JazuError("A crop with an empty label cannot be trained on.")
        image = self._preprocessing.apply(pixels)
        if frames_needed(label) > padded_width(image.shape[1]) // self._architecture.columns_per_frame:
            raise LabelTooLong
        self._labelled.append(_Labelled(image, label, fingerprint))

    def train(self, seconds: float, on_step: OnStep, checkpoint: Path | None = None, resume: bool = False) -> ModelFile:
        """Write `checkpoint` every minute and on Ctrl-C; with `resume`, go on from it."""
        if not self._labelled:
            raise JazuError("There are no labelled crops to train on.")
        known = self.start.alphabet if self.start else ""
        alphabet = known + "".join(sorted({c for crop in self._labelled for c in crop.label}.difference(known)))
        samples, held_out = self._split(alphabet)
        keras.utils.set_random_seed(self._recipe.seed)
        learner = Learner(lambda: self._build(alphabet), self.hardware)
        if self.start:
            _load_start(learner.network, self.start)
        loop = Loop(learner, samples, held_out, self._recipe, self._task(alphabet))
        if resume and checkpoint:
            loop.resume(checkpoint)
        try:
            weights = loop.run(seconds, on_step, checkpoint)
        except KeyboardInterrupt:
            if checkpoint:
                loop.save(checkpoint)
            raise
        return _calibrated(self._packed(alphabet, weights, samples), held_out)

    def _build(self, alphabet: str) -> keras.Model:
        return self._architecture.build(self._preprocessing.height, len(alphabet) + 1)

    def _split(self, alphabet: str) -> tuple[list[Sample], list[Sample]]:
        """Return the crops to learn from, and those held out: by their content, and first those new to the start."""
        seen = self.start.trained_on if self.start else frozenset()
        crops = sorted(self._labelled, key=lambda crop: (crop.fingerprint in seen, _digest(crop)))
        classes = {character: number for number, character in enumerate(alphabet, start=1)}
        samples = [Sample(crop.image, tuple(classes[character] for character in crop.label)) for crop in crops]
        least, most = (int(share * len(samples)) for share in HELD_OUT_SHARES)
        count = max(least, min(most, ENOUGH_HELD_OUT_CROPS)) if most >= MIN_HELD_OUT_CROPS else 0
        return samples[count:], samples[:count]

    def _task(self, alphabet: str) -> str:
        labels = sorted(crop.label + (crop.fingerprint or "") for crop in self._labelled)
        inherited = sorted(self.start.trained_on) if self.start else []
        return hashlib.blake2b("\n".join([self._name, alphabet, *labels, *inherited]).encode()).hexdigest()

    def _packed(self, alphabet: str, weights: Arrays, samples: list[Sample]) -> ModelFile:
        with layers_in("float32"):
            network = self._build(alphabet)
        network.set_weights(weights)
        fingerprints = frozenset(crop.fingerprint for crop in self._labelled if crop.fingerprint)
        return ModelFile(
            architecture=self._name,
            alphabet=alphabet,
            preprocessing=self._preprocessing,
            calibration=self.start.calibration if self.start else Calibration(),
            network=to_onnx(network, [sample.image for sample in samples]),
            weights=to_npz(weights),
            trained_on=fingerprints | self.start.trained_on if self.start else fingerprints,
        )


def _digest(crop: _Labelled) -> bytes:
    return hashlib.blake2b(crop.image.tobytes(), digest_size=8).digest()


def _load_start(network: keras.Model, start: ModelFile) -> None:
    try:
        network.set_weights(with_more_classes(from_npz(start.weights), network.get_weights()))
    except (ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
        raise JazuError(f"The weights of the model to start from do not fit a {start.architecture}.") from error


def _calibrated(model: ModelFile, held_out: list[Sample]) -> ModelFile:
    if not held_out:
        return model
    outputs = [look.frames for look in Reader(model).look_at_ink([sample.image for sample in held_out])]
    readings = [best_path(frames) for frames in outputs]
    log_probabilities = [log_likelihood(frames, reading) for frames, reading in zip(outputs, readings, strict=True)]
    right = [tuple(reading) == sample.classes for reading, sample in zip(readings, held_out, strict=True)]
    return replace(model, calibration=Calibration.fit(log_probabilities, right))
