"""Trains inside a time budget, watching the held-out crops, and can stop and resume."""

import io
import json
import math
import time
import zipfile
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import asdict, dataclass, field, replace
from itertools import islice
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from jazu.errors import BadFile, JazuError, NothingToLearn
from jazu.messages import Message
from jazu.recognizer.atomic_write import write_atomically
from jazu.recognizer.decoding.ctc import log_softmax
from jazu.recognizer.inference.letter_classifier import stack_tiles
from jazu.recognizer.inference.logits import Logits
from jazu.recognizer.training.batches import Batch, Batches, Sample, StackMix
from jazu.recognizer.training.learner import RULED_OUT_LOGIT, Learner
from jazu.recognizer.training.recipe import Recipe
from jazu.recognizer.training.schedules import Schedule, TrainingProgress, schedule_of
from jazu.recognizer.training.self_training import SelfTraining
from jazu.recognizer.training.weights import Arrays, from_npz, to_npz

CHECKPOINT_SECONDS = 60
# Even a few crops need this many steps, however many epochs they make.
ENOUGH_STEPS = 400
# With no held-out crops, the loss is watched on this many of the others.
WATCHED_CROPS = 100
STACKMIX_FROM_SHARE = 0.15
STACKMIX_CROPS = 2000

OnStep = Callable[[float, float], None]  # (share of the training done, loss for each crop)


@dataclass(frozen=True)
class Checkpoint:
    """A training in progress, on disk."""

    task: str  # a digest of the labels, the network and the recipe, which a resumed training must share
    progress: TrainingProgress
    weights: Arrays
    best_weights: Arrays
    optimizer: Arrays

    def save(self, path: Path) -> None:
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            archive.writestr("checkpoint.json", json.dumps({"task": self.task, "progress": asdict(self.progress)}))
            archive.writestr("weights.npz", to_npz(self.weights))
            archive.writestr("best_weights.npz", to_npz(self.best_weights))
            archive.writestr("optimizer.npz", to_npz(self.optimizer))
        write_atomically(path, buffer.getvalue())

    @classmethod
    def load(cls, path: Path, task: str) -> "Checkpoint":
        try:
            with zipfile.ZipFile(path) as archive:
                description = json.loads(archive.read("checkpoint.json"))
                if description["task"] != task:
                    raise BadFile(path, Message("checkpoint.other_training"))
                arrays = (from_npz(archive.read(f"{name}.npz")) for name in ("weights", "best_weights", "optimizer"))
                return cls(task, TrainingProgress(**description["progress"]), *arrays)
        except OSError as error:
            raise BadFile.from_os_error(path, error) from error
        except (zipfile.BadZipFile, EOFError, KeyError, ValueError, TypeError):
            raise BadFile(path, Message("checkpoint.damaged")) from None


@dataclass
class TrainingLog:
    """The losses of one training as it goes, each with its time in seconds."""

    losses: list[tuple[float, float]] = field(default_factory=list)  # one for each step
    validation_losses: list[tuple[float, float]] = field(default_factory=list)
    stalled: bool = False  # it ended because the held-out crops showed no more gain
    _started: float = field(default_factory=time.monotonic)

    def note_step(self, loss: float) -> None:
        self.losses.append((time.monotonic() - self._started, loss))

    def note_validation(self, measure: Callable[[], float]) -> float:
        """Return the seconds that it took. They are no training, so the curves leave them out."""
        before = time.monotonic()
        self.validation_losses.append((round(self.losses[-1][0], 2), round(measure(), 4)))
        spent = time.monotonic() - before
        self._started += spent
        return spent


@dataclass
class Loop:
    learner: Learner
    samples: Sequence[Sample]
    held_out: Sequence[Sample]
    recipe: Recipe
    task: str
    progress: TrainingProgress = field(default_factory=TrainingProgress)
    best_weights: Arrays = field(default_factory=list)
    self_training: SelfTraining | None = None  # supplies the samples instead
    log: TrainingLog | None = None
    validation: Sequence[Sample] = ()  # their loss goes to the log, and steers nothing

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
        if self.learner.decoding == "letters":
            batches.stack = stack_tiles
        epoch_steps = len(self.self_training or self.samples) / batches.size
        most_steps = max(ENOUGH_STEPS, recipe.most_epochs * epoch_steps)
        schedule = schedule_of(recipe, math.ceil(epoch_steps))
        supply = self._in_rounds(batches, self.self_training) if self.self_training else _made_ahead(iter(batches))
        splices = "stackmix" in recipe.augmentations and bool(self.samples)
        started = time.monotonic()
        # The first step builds the graph. On the schedule's clock, its seconds could skip the whole warm-up.
        self.learner.learn(next(supply), learning_rate=0.0)
        stepped = saved = time.monotonic()
        seconds = max(seconds - (stepped - started), seconds / 2)
        while progress.done < 1:
            loss = self.learner.learn(next(supply), schedule.learning_rate(progress))
            if math.isnan(loss):
                raise JazuError(Message("trainer.diverged"))
            now = time.monotonic()
            progress.steps += 1
            if self.log:
                self.log.note_step(loss)
            if is_checked := schedule.advance(progress, max((now - stepped) / seconds, 1 / most_steps)):
                self._check(schedule)
            stepped = now
            if self.log and self.validation and (is_checked or progress.done == 1):
                stepped += self.log.note_validation(self._validation_loss)
            if splices and not batches.stackmix and STACKMIX_FROM_SHARE < progress.done < 1:
                batches.stackmix = self._cut_letters()
            if checkpoint and now - saved >= CHECKPOINT_SECONDS:
                self.save(checkpoint)
                saved = now
            on_step(progress.done, loss)
        if self.log:
            self.log.stalled = progress.stopping_early
        if self.best_weights and progress.best_cer < schedule.better_ratio * self._error(schedule):
            return self.best_weights
        weights = list(self.learner.network.get_weights())
        return self.self_training.finished(weights) if self.self_training else weights

    def save(self, path: Path) -> None:
        weights = self.learner.network.get_weights()
        Checkpoint(self.task, self.progress, weights, self.best_weights, self.learner.optimizer_state()).save(path)

    def _in_rounds(self, batches: Batches, self_training: SelfTraining) -> Iterator[Batch]:
        while True:
            samples, steps = self_training.next_round(self.progress.done)
            if not samples:
                raise NothingToLearn(Message("trainer.nothing_readable"))
            with closing(_made_ahead(iter(replace(batches, samples=samples)))) as supply:
                for batch in islice(supply, steps):
                    yield batch
                    self_training.after_step(self.progress.steps)

    def _check(self, schedule: Schedule) -> None:
        if not (self.held_out or (schedule.watches_loss and self.samples)):
            return
        progress, error = self.progress, self._error(schedule)
        if error < progress.best_cer:
            progress.best_cer, progress.checks_without_gain = error, 0
            self.best_weights = self.learner.network.get_weights()
        else:
            progress.checks_without_gain += 1
        schedule.after_check(progress)

    def _error(self, schedule: Schedule) -> float:
        """The loss or the edits, for each character."""
        samples = self.held_out or self.samples[:WATCHED_CROPS]
        total = 0.0
        for sample, logits in zip(samples, self._logits(samples), strict=True):
            label = sample.spelling
            if schedule.watches_loss:
                total -= logits.score(label)
            else:
                total += Levenshtein.distance(label, logits.best_classes())
        return total / sum(len(sample.classes) for sample in samples)

    def _validation_loss(self) -> float:
        """For each crop, as the training loss is."""
        pairs = zip(self.validation, self._logits(self.validation), strict=True)
        return -float(np.mean([logits.score(sample.spelling) for sample, logits in pairs]))

    def _cut_letters(self) -> StackMix:
        sources = self.samples[:: math.ceil(len(self.samples) / STACKMIX_CROPS)]
        return StackMix(sources, [logits.frames for logits in self._logits(sources)])

    def _logits(self, samples: Sequence[Sample]) -> list[Logits]:
        outputs = self.learner.logits_of_ink([sample.image for sample in samples])
        return [_without_ruled_out(logits, sample) for logits, sample in zip(outputs, samples, strict=True)]


def _without_ruled_out(logits: Logits, sample: Sample) -> Logits:
    if sample.ruled_out is None:
        return logits
    return replace(logits, frames=log_softmax(np.where(sample.ruled_out, RULED_OUT_LOGIT, logits.frames)))


def _made_ahead(batches: Iterator[Batch]) -> Generator[Batch, None, None]:
    """Augment the next batch while the network works on this one."""
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(next, batches)
        while True:
            batch = coming.result()
            coming = thread.submit(next, batches)
            yield batch
