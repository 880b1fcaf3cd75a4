"""Trains and scores one network after another, on the same crops and for the same time."""

import hashlib
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import keras

from jazu.errors import JazuError
from jazu.images.crop_image import CropImage
from jazu.messages import Message
from jazu.recognizer.atomic_write import write_atomically
from jazu.recognizer.evaluation.baselines import Baseline, picture_of_one, thinned
from jazu.recognizer.evaluation.scores import ScoredReading, score
from jazu.recognizer.reader import Reader
from jazu.recognizer.training.learner import CROPS_PER_DEVICE
from jazu.recognizer.training.loop import OnStep, TrainingLog
from jazu.recognizer.training.networks import ARCHITECTURES, DEFAULT_ARCHITECTURE
from jazu.recognizer.training.recipe import Recipe
from jazu.recognizer.training.trainer import Trainer, UnfitLabel
from jazu.recognizer.training.weights import from_npz

# The default network, going on from the starter. Every other network starts from scratch.
STARTER = "starter"
NETWORKS = (STARTER, *ARCHITECTURES)
TIMED_CROPS = 1500
VALIDATION_CROPS = 200

Crops = Sequence[tuple[CropImage, str]]


def architecture_of(name: str) -> str:
    if name not in NETWORKS:
        raise JazuError(Message("recipe.no_network", name=repr(name), choices=", ".join(NETWORKS)))
    return DEFAULT_ARCHITECTURE if name == STARTER else name


@dataclass(frozen=True)
class Comparison:
    training: Crops
    test: Crops
    seconds: float
    folder: Path
    validation: Crops = ()

    def earlier(self, name: str, recipe: Recipe) -> Baseline | None:
        return Baseline.saved_in(self.folder / f"{name}.json", self._task(recipe))

    def run(self, name: str, recipe: Recipe, on_step: OnStep) -> Baseline:
        """Save the network's model and its result in the folder."""
        architecture = architecture_of(name)
        trainer = Trainer(architecture, "starter" if name == STARTER else "scratch", recipe)
        used = 0
        for image, label in self.training:
            with suppress(UnfitLabel):
                trainer.add(image.pixels(), label, image.fingerprint)
                used += 1
        if not used:
            raise JazuError(Message("evaluation.no_label_fits"))
        for image, label in self._watched:
            with suppress(UnfitLabel):
                trainer.add_validation(image.pixels(), label)
        model = trainer.train(self.seconds, on_step, log=(log := TrainingLog()))
        curve = log.losses
        write_atomically(self.folder / f"{name}.jazu", content := model.to_bytes())
        reader = Reader(model)
        readings = zip(self.test, reader.read(image.pixels() for image, _ in self.test), strict=True)
        baseline = Baseline(
            network=name,
            task=self._task(recipe),
            scores=score(
                [ScoredReading("", label, reading.text, reading.confidence) for (_, label), reading in readings]
            ),
            parameters=sum(array.size for array in from_npz(model.weights)),
            published_parameters=ARCHITECTURES[architecture].published_parameters,
            file_bytes=len(content),
            crops_per_second=self._speed(reader),
            steps=len(curve),
            epochs=len(curve) * CROPS_PER_DEVICE * len(trainer.hardware.devices) / len(trainer),
            seconds=curve[-1][0],
            left_out=len(self.training) - used,
            losses=thinned(curve),
            validation_losses=log.validation_losses,
            stalled=log.stalled,
        )
        write_atomically(self.folder / f"{name}.png", picture_of_one(baseline.curves))
        baseline.save(self.folder / f"{name}.json")
        # Or each network's graphs would stay in memory while the next ones train.
        keras.backend.clear_session()
        return baseline

    @property
    def _watched(self) -> Crops:
        """The same random few for every network."""
        return sorted(self.validation, key=lambda crop: crop[0].fingerprint)[:VALIDATION_CROPS]

    def _speed(self, reader: Reader) -> float:
        crops = [image.pixels() for image, _ in self.test[:TIMED_CROPS]]
        started = time.perf_counter()
        reader.read(crops)
        return len(crops) / (time.perf_counter() - started)

    def _task(self, recipe: Recipe) -> str:
        parts = (self.training, self.test, self._watched)
        crops = [sorted(image.fingerprint + label for image, label in part) for part in parts]
        choices = replace(recipe, augmentations=frozenset()), sorted(recipe.augmentations), float(self.seconds)
        return hashlib.blake2b(repr((crops, choices)).encode(), digest_size=16).hexdigest()
