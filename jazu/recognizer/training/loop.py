"""Trains inside a time budget, watching the held-out crops."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from jazu.errors import JazuError
from jazu.recognizer.ctc import best_path
from jazu.recognizer.training.batches import Batch, Batches
from jazu.recognizer.training.checkpoint import Checkpoint, Progress
from jazu.recognizer.training.learner import Learner
from jazu.recognizer.training.recipe import Recipe
from jazu.recognizer.training.sample import Sample
from jazu.recognizer.training.schedules import SCHEDULES
from jazu.recognizer.training.stackmix import StackMix
from jazu.recognizer.training.weights import Arrays

CHECKS = 12
CHECKPOINT_SECONDS = 60
# Even a few crops need this many steps, however many epochs they make.
ENOUGH_STEPS = 400
# Stopping at a high learning rate would throw away what its fall brings, so the rest is run through fast instead.
WINDING_DOWN_SPEED = 3
# A few held-out crops score by luck too, so earlier weights replace the last only if they are clearly better.
CLEARLY_BETTER_CER_RATIO = 0.8
STACKMIX_FROM_SHARE = 0.15
STACKMIX_CROPS = 2000

OnStep = Callable[[float, float], None]  # (share of the training done, loss for each crop)


@dataclass
class Loop:
    learner: Learner
    samples: Sequence[Sample]
    held_out: Sequence[Sample]
    recipe: Recipe
    task: str
    progress: Progress = field(default_factory=Progress)
    best_weights: Arrays = field(default_factory=list)

    def resume(self, path: Path) -> None:
        checkpoint = Checkpoint.load(path, self.task)
        self.progress, self.best_weights = checkpoint.progress, checkpoint.best_weights
        self.learner.network.set_weights(checkpoint.weights)
        self.learner.restore_optimizer(checkpoint.optimizer)

    def run(self, seconds: float, on_step: OnStep, checkpoint: Path | None) -> Arrays:
        """Return the weights to keep. A resumed loop takes only the share of `seconds` that it has left."""
        progress, recipe = self.progress, self.recipe
        random = np.random.default_rng([recipe.seed, progress.steps])
        batches = Batches(self.samples, self.learner.batch_crops, recipe.augmentations, random)
        most_steps = max(ENOUGH_STEPS, recipe.most_epochs * len(self.samples) / batches.size)
        supply = _made_ahead(iter(batches))
        started = time.monotonic()
        # The first step builds the graph. On the schedule's clock, its seconds could skip the whole warm-up.
        self.learner.learn(next(supply), learning_rate=0.0)
        stepped = saved = time.monotonic()
        seconds = max(seconds - (stepped - started), seconds / 2)
        while progress.done < 1:
            loss = self.learner.learn(next(supply), recipe.learning_rate * SCHEDULES[recipe.schedule](progress.done))
            if math.isnan(loss):
                raise JazuError("Training has diverged; try a lower --learning-rate.")
            before, now = progress.done, time.monotonic()
            advance = max((now - stepped) / seconds, 1 / most_steps)
            progress.done = min(1.0, before + advance * (WINDING_DOWN_SPEED if progress.stopping_early else 1))
            progress.steps += 1
            stepped = now
            if self.held_out and int(before * CHECKS) < int(progress.done * CHECKS) < CHECKS:
                self._check()
            if "stackmix" in recipe.augmentations and not batches.stackmix and STACKMIX_FROM_SHARE < progress.done < 1:
                batches.stackmix = self._cut_letters()
            if checkpoint and now - saved >= CHECKPOINT_SECONDS:
                self.save(checkpoint)
                saved = now
            on_step(progress.done, loss)
        if self.best_weights and progress.best_cer < CLEARLY_BETTER_CER_RATIO * self._held_out_cer():
            return self.best_weights
        return list(self.learner.network.get_weights())

    def save(self, path: Path) -> None:
        weights = self.learner.network.get_weights()
        Checkpoint(self.task, self.progress, weights, self.best_weights, self.learner.optimizer_state()).save(path)

    def _check(self) -> None:
        progress, cer = self.progress, self._held_out_cer()
        if cer < progress.best_cer:
            progress.best_cer, progress.checks_without_gain = cer, 0
            self.best_weights = self.learner.network.get_weights()
        else:
            progress.checks_without_gain += 1
            progress.stopping_early |= progress.checks_without_gain >= self.recipe.patience

    def _held_out_cer(self) -> float:
        outputs = self.learner.outputs([sample.image for sample in self.held_out])
        pairs = zip(self.held_out, outputs, strict=True)
        edits = sum(Levenshtein.distance(sample.classes, best_path(frames)) for sample, frames in pairs)
        return edits / sum(len(sample.classes) for sample in self.held_out)

    def _cut_letters(self) -> StackMix:
        sources = self.samples[:: math.ceil(len(self.samples) / STACKMIX_CROPS)]
        return StackMix(sources, self.learner.outputs([sample.image for sample in sources]))


def _made_ahead(batches: Iterator[Batch]) -> Iterator[Batch]:
    """Augment the next batch while the network works on this one."""
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(next, batches)
        while True:
            batch = coming.result()
            coming = thread.submit(next, batches)
            yield batch
