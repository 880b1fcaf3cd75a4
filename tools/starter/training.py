"""One round of the starter's training."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

import keras
import numpy as np

from jazu.errors import JazuError
from jazu.recognizer.decoding.ctc import frames_needed
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.preprocessing import padded_width
from jazu.recognizer.training.batches import Sample
from jazu.recognizer.training.export import RANGE_CROPS, to_model_file
from jazu.recognizer.training.hardware import Hardware
from jazu.recognizer.training.learner import Learner
from jazu.recognizer.training.loop import Loop, OnStep
from jazu.recognizer.training.networks import DEFAULT_ARCHITECTURE, architecture_named
from jazu.recognizer.training.recipe import Recipe
from jazu.recognizer.training.weights import from_npz
from jazu.text.alphabets import script_of
from tools.starter.examples import CHARACTERS, Example

ARCHITECTURE = architecture_named(DEFAULT_ARCHITECTURE)
AUGMENTATIONS = frozenset({"shift", "scale", "slant", "elastic", "noise", "pen"})
# Cursive и and u are one shape, so most crops do not ask the network to tell their script. The rest teach it to, for
# projects that name no alphabet. Real crops never do: they are all Latin, and real ink would become a sign of that.
SCRIPT_GIVEN_SHARE = 0.75
REAL_SHARE = 0.05
# A CPU gets through a quarter more crops than in batches of 32, and a long training has steps to spare.
BATCH_CROPS = 64
# In a narrower image the strokes have run together, and the label could only be guessed.
LEAST_COLUMNS_A_LETTER: dict[str | None, int] = {"CYRILLIC": 9, "LATIN": 5}

_CLASSES = {character: number for number, character in enumerate(CHARACTERS, start=1)}
_OTHER_SCRIPTS = {
    script: np.array([False, *(script_of(character) not in (script, None) for character in CHARACTERS)])
    for script in set(map(script_of, CHARACTERS))
    if script
}


@dataclass
class Round:
    start: ModelFile | None
    learning_rate: float
    seed: int
    _synthetic: list[Sample] = field(default_factory=list)
    _real: dict[str, Sample] = field(default_factory=dict)

    def __post_init__(self) -> None:
        kind = (DEFAULT_ARCHITECTURE, CHARACTERS, ARCHITECTURE.preprocessing)
        if self.start and (self.start.architecture, self.start.alphabet, self.start.preprocessing) != kind:
            raise JazuError("The model to go on from has another network or other characters than a starter.")

    def add(self, examples: Iterable[Example]) -> None:
        random = np.random.default_rng(self.seed)
        for example in examples:
            image = ARCHITECTURE.preprocessing.apply(example.pixels)
            script = next(filter(None, map(script_of, example.text)), None)
            is_blot = image.shape[1] < LEAST_COLUMNS_A_LETTER.get(script, 0) * sum(map(str.isalpha, example.text))
            if is_blot or frames_needed(example.text) > ARCHITECTURE.frames(padded_width(image.shape[1])):
                continue
            is_given = example.fingerprint or random.random() < SCRIPT_GIVEN_SHARE
            classes = tuple(_CLASSES[character] for character in example.text)
            sample = Sample(image, classes, _OTHER_SCRIPTS[script] if script and is_given else None)
            if example.fingerprint:
                self._real[example.fingerprint] = sample
            else:
                self._synthetic.append(sample)

    def train(self, seconds: float, on_step: OnStep, checkpoint: Path, resume: bool) -> ModelFile:
        real = list(self._real.values())
        repeats = max(1, round(REAL_SHARE * len(self._synthetic) / max(len(real), 1)))
        samples = self._synthetic + real * repeats
        keras.utils.set_random_seed(self.seed)
        preprocessing = ARCHITECTURE.preprocessing
        learner = Learner(lambda: ARCHITECTURE.build(preprocessing.height, len(CHARACTERS) + 1), Hardware.detect())
        learner.batch_crops = BATCH_CROPS
        if self.start:
            learner.network.set_weights(from_npz(self.start.weights))
        task = hashlib.blake2b(repr([sample.classes for sample in samples]).encode()).hexdigest()
        loop = Loop(learner, samples, [], Recipe(self.learning_rate, augmentations=AUGMENTATIONS, seed=self.seed), task)
        if resume:
            loop.resume(checkpoint)
        weights = loop.run(seconds, on_step, checkpoint)
        images = [sample.image for sample in samples[:: max(1, len(samples) // RANGE_CROPS)]]
        model = to_model_file(DEFAULT_ARCHITECTURE, CHARACTERS, preprocessing, weights, images)
        if self.start:
            # Decoding is fitted again after training; until then the last settings are the best guess.
            model = replace(self.start, network=model.network, weights=model.weights)
        return replace(model, trained_on=model.trained_on.union(self._real), labels={})
