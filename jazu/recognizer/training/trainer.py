"""Crops in, a model file out."""

import hashlib
import zipfile
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import keras

from jazu.errors import BadFile, JazuError, NothingToLearn
from jazu.images import Pixels
from jazu.messages import Message
from jazu.recognizer.decoding.ctc import BLANK, frames_needed
from jazu.recognizer.decoding.fitting import refitted, with_labels
from jazu.recognizer.decoding.language_decoder import LanguageDecoder
from jazu.recognizer.inference.letter_classifier import NO_LETTER, tiles_of, touching
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.preprocessing import InkImage, padded_width
from jazu.recognizer.reader import Reader
from jazu.recognizer.starter import starter_path
from jazu.recognizer.training.batches import Sample
from jazu.recognizer.training.export import to_model_file
from jazu.recognizer.training.hardware import Hardware
from jazu.recognizer.training.learner import Learner
from jazu.recognizer.training.loop import Loop, OnStep, TrainingLog
from jazu.recognizer.training.networks import DEFAULT_ARCHITECTURE, architecture_named
from jazu.recognizer.training.recipe import Recipe
from jazu.recognizer.training.schedules import PLATEAU
from jazu.recognizer.training.self_training import SelfTraining
from jazu.recognizer.training.weights import Arrays, from_npz, with_more_classes
from jazu.text.comparing import normalise

# A small set gives up its larger share, until that makes enough crops; a large set gives up its smaller one.
HELD_OUT_SHARES = (0.01, 0.08)
ENOUGH_HELD_OUT_CROPS = 200
MIN_HELD_OUT_CROPS = 8


class UnfitLabel(JazuError):
    """The network cannot learn this label from this image. The message says why."""

    def left_out(self, crop: str) -> BadFile:
        return BadFile(crop, Message("trainer.left_out", cause=self.message))


class LabelTooLong(UnfitLabel):
    """The label cannot be spelt in the frames that its image gives."""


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
        language: Language | None = None,
    ) -> None:
        """A network that the starter is not made of starts from scratch. `language` guides the pseudo-labels."""
        self._architecture = architecture_named(architecture)
        if start == "starter":
            starter = ModelFile.load(starter_path())
            start = starter if starter.architecture == architecture else "scratch"
        self.start = start if isinstance(start, ModelFile) else None
        if self.start and self.start.architecture != architecture:
            raise JazuError(Message("trainer.other_network", found=self.start.architecture, wanted=architecture))
        self.hardware = hardware or Hardware.detect()
        self._name = architecture
        self._preprocessing = (self.start or self._architecture).preprocessing
        self._recipe = recipe or Recipe()
        if "stackmix" in self._recipe.augmentations and self._architecture.decoding != "ctc":
            raise JazuError(Message("trainer.stackmix_needs_ctc", network=architecture))
        self._language = language or Language()
        self._labelled: list[_Labelled] = []
        self._validation: list[_Labelled] = []
        self._labelled_fingerprints: set[str] = set()
        self._unlabelled: dict[str, InkImage] = {}

    def __len__(self) -> int:
        return self.label_count + self.unlabelled_count

    @property
    def label_count(self) -> int:
        return len(self._labelled)

    @property
    def unlabelled_count(self) -> int:
        return len(self._unlabelled)

    @property
    def can_self_train(self) -> bool:
        """A fresh network has no readings to learn from."""
        return self.start is not None and self._architecture.decoding == "ctc"

    def add_unlabelled(self, pixels: Pixels, fingerprint: str) -> None:
        """A crop that also comes with a label is learnt with that, and a blank one is left out."""
        if not self.can_self_train:
            raise JazuError(Message("trainer.cannot_self_train"))
        if fingerprint not in self._labelled_fingerprints and (image := self._preprocessing.apply(pixels)).any():
            self._unlabelled[fingerprint] = image

    def add(self, pixels: Pixels, label: str, fingerprint: str | None) -> None:
        """A synthetic crop needs no fingerprint, as no model will be tested on it."""
        self._labelled += self._examples(pixels, label, fingerprint)
        if fingerprint:
            self._labelled_fingerprints.add(fingerprint)
            self._unlabelled.pop(fingerprint, None)

    def add_validation(self, pixels: Pixels, label: str) -> None:
        """A crop whose loss is only logged. With none, that of the held-out crops is."""
        self._validation += self._examples(pixels, label, None)

    def _examples(self, pixels: Pixels, label: str, fingerprint: str | None) -> list[_Labelled]:
        label = normalise(label)
        if not label:
            raise JazuError(Message("trainer.empty_label"))
        image = self._preprocessing.apply(pixels)
        if self._architecture.decoding != "letters":
            if frames_needed(label) > self._architecture.frames(padded_width(image.shape[1])):
                raise LabelTooLong(Message("trainer.label_too_long", label=repr(label)))
            return [_Labelled(image, label, fingerprint)]
        tiles, letters = tiles_of(image), label.replace(" ", "")
        if len(tiles) != len(letters):
            raise UnfitLabel(Message("trainer.other_letter_count", label=repr(label), count=len(tiles)))
        examples = [_Labelled(*pair, fingerprint) for pair in zip(tiles, letters, strict=True)]
        if len(tiles) >= 3 and NO_LETTER not in letters[1:3]:
            examples.append(_Labelled(touching(*tiles[1:3]), NO_LETTER, fingerprint))
        return examples

    def train(
        self,
        seconds: float,
        on_step: OnStep,
        checkpoint: Path | None = None,
        resume: bool = False,
        log: TrainingLog | None = None,
    ) -> ModelFile:
        """Write `checkpoint` every minute and on Ctrl-C; with `resume`, go on from it."""
        if not len(self):
            raise NothingToLearn(Message("trainer.no_crops"))
        known = self.start.alphabet if self.start else ""
        characters = {character for crop in self._labelled for character in crop.label}
        if self._architecture.decoding == "letters":
            characters.discard(NO_LETTER)
        alphabet = known + "".join(sorted(characters.difference(known)))
        samples, held_out = self._split(alphabet)
        keras.utils.set_random_seed(self._recipe.seed)
        learner = Learner(
            lambda: self._build(alphabet), self.hardware, self._architecture.decoding, self._recipe.optimizer
        )
        if self.start:
            _load_start(learner.network, self.start)
        if self._unlabelled:
            # It goes on gaining long after a few held-out labels have ceased to show it, so they only calibrate.
            rounds = self._self_training(learner, alphabet, samples)
            recipe = self._recipe.for_self_training(rounds.weighted_count)
            loop = Loop(learner, samples, (), recipe, self._task(alphabet), self_training=rounds)
        else:
            loop = Loop(learner, samples, held_out, self._recipe, self._task(alphabet))
        loop.log, loop.validation = log, _samples(self._validation, alphabet) or held_out
        if resume and checkpoint:
            loop.resume(checkpoint)
        try:
            weights = loop.run(seconds, on_step, checkpoint)
        except KeyboardInterrupt:
            if checkpoint:
                loop.save(checkpoint)
            raise
        labels = [crop.label for crop in self._labelled if crop.fingerprint and crop.label != NO_LETTER]
        return _calibrated(self._packed(alphabet, weights, samples), self.start, labels, held_out)

    def _self_training(self, learner: Learner, alphabet: str, samples: list[Sample]) -> SelfTraining:
        assert self.start
        labels = Counter(crop.label for crop in self._labelled) | Counter(self._language.labels)
        language = replace(self._language, labels=labels)
        decoder = LanguageDecoder(alphabet, language, self.start.settings, self.start.learnt_labels)
        unlabelled = list(self._unlabelled.values())
        return SelfTraining(learner, decoder, self._preprocessing, samples, unlabelled, self._recipe.seed)

    def _build(self, alphabet: str) -> keras.Model:
        return self._architecture.build(self._preprocessing.height, len(alphabet) + 1)

    def _split(self, alphabet: str) -> tuple[list[Sample], list[Sample]]:
        """Return the crops to learn from, and those held out: by their content, and first those new to the start."""
        seen = self.start.trained_on if self.start else frozenset()
        crops = sorted(self._labelled, key=lambda crop: (crop.fingerprint in seen, _digest(crop)))
        samples = _samples(crops, alphabet)
        least, most = (int(share * len(samples)) for share in HELD_OUT_SHARES)
        count = max(least, min(most, ENOUGH_HELD_OUT_CROPS)) if most >= MIN_HELD_OUT_CROPS else 0
        return samples[count:], samples[:count]

    def _task(self, alphabet: str) -> str:
        labels = sorted(crop.label + (crop.fingerprint or "") for crop in self._labelled)
        inherited = sorted(self.start.trained_on) if self.start else []
        parts = [self._name, alphabet, *labels, *inherited, *sorted(self._unlabelled)]
        # The default recipe adds nothing, so that its checkpoints from any release still fit.
        if self._recipe.optimizer != Recipe.optimizer or self._recipe.schedule == PLATEAU:
            parts += [self._recipe.optimizer, self._recipe.schedule]
        return hashlib.blake2b("\n".join(parts).encode()).hexdigest()

    def _packed(self, alphabet: str, weights: Arrays, samples: list[Sample]) -> ModelFile:
        examples = [*(sample.image for sample in samples), *self._unlabelled.values()]
        model = to_model_file(self._name, alphabet, self._preprocessing, weights, examples)
        fingerprints = frozenset(self._labelled_fingerprints)
        if self.start:
            trained_on = fingerprints | self.start.trained_on
            adapted_to = self.start.adapted_to.union(self._unlabelled) - trained_on
            return replace(model, calibration=self.start.calibration, trained_on=trained_on, adapted_to=adapted_to)
        return replace(model, trained_on=fingerprints)


def _samples(crops: list[_Labelled], alphabet: str) -> list[Sample]:
    """Of the crops that the alphabet can spell."""
    classes = {NO_LETTER: BLANK} | {character: number for number, character in enumerate(alphabet, start=1)}
    spelt = (crop for crop in crops if classes.keys() >= set(crop.label))
    return [Sample(crop.image, tuple(classes[character] for character in crop.label)) for crop in spelt]


def _digest(crop: _Labelled) -> bytes:
    return hashlib.blake2b(crop.image.tobytes(), digest_size=8).digest()


def _load_start(network: keras.Model, start: ModelFile) -> None:
    try:
        network.set_weights(with_more_classes(from_npz(start.weights), network.get_weights()))
    except (ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
        raise JazuError(Message("trainer.unfit_weights", network=start.architecture)) from error


def _calibrated(model: ModelFile, start: ModelFile | None, labels: list[str], held_out: list[Sample]) -> ModelFile:
    """`labels` are those of the real crops. The held-out ones must not be known while the language is weighed."""
    texts = ["".join(model.alphabet[number - 1] for number in sample.spelling if number) for sample in held_out]
    outputs = Reader(model).logits_of_ink([sample.image for sample in held_out])
    settings = start.settings if start else None
    if start and settings and model.adapted_to and not start.adapted_to:
        settings = settings.after_self_training()
    model = replace(model, settings=settings)
    learnt = Counter(labels) - Counter(texts)
    return with_labels(refitted(with_labels(model, start, learnt.elements()), outputs, texts), start, labels)
