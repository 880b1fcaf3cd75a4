"""When the learning rate changes, when the held-out crops are checked, and when a training ends.

All schedules but one follow the share of the time budget, not a count of steps, so a training ends settled on any
machine.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from jazu.recognizer.training.recipe import Recipe

WARM_UP_SHARE = 0.04
COSINE_CYCLES = 3
# The one schedule that follows the loss instead.
PLATEAU = "plateau"

CHECKS = 12
# Stopping at a high learning rate would throw away what its fall brings, so the rest is run through fast instead.
WINDING_DOWN_SPEED = 3
# Until then a network that shows no gain has yet to start reading.
FEWEST_EPOCHS = 3
# A few held-out crops score by luck too, so earlier weights replace the last only if they are clearly better.
CLEARLY_BETTER_CER_RATIO = 0.8
PLATEAU_FACTOR = 0.2
PLATEAU_EPOCHS = 10
# An epoch of a few crops is too short to show whether the loss still falls.
FEWEST_EPOCH_STEPS = 10


def _warm_up(done: float, share: float = WARM_UP_SHARE) -> float:
    return min(1.0, 0.02 + done / share)


def _cosine(done: float) -> float:
    return (1 + math.cos(math.pi * done)) / 2


# The share of the peak learning rate at each point of a training, from 0 to 1.
SCHEDULES: dict[str, Callable[[float], float]] = {
    "linear": lambda done: min(_warm_up(done), (1 - done) / 0.8),
    "one-cycle": lambda done: _warm_up(done, 0.3) * _cosine(max(0.0, done - 0.3) / 0.7),
    "cosine-restarts": lambda done: _warm_up(done) * _cosine(done * COSINE_CYCLES % 1),
    "multiplicative": lambda done: _warm_up(done) * math.pow(0.01, done),
}


@dataclass
class TrainingProgress:
    done: float = 0.0  # from 0 to 1, along the schedule
    steps: int = 0
    best_cer: float = float("inf")  # on the held-out crops; their loss, under the plateau schedule
    checks_without_gain: int = 0
    stopping_early: bool = False
    rate_cuts: int = 0


@dataclass(frozen=True)
class ByShare:
    """The rate follows the share of the training that is done, and the checks watch the CER."""

    recipe: "Recipe"
    epoch_steps: int
    watches_loss = False
    better_ratio = CLEARLY_BETTER_CER_RATIO

    def learning_rate(self, progress: TrainingProgress) -> float:
        return self.recipe.learning_rate * SCHEDULES[self.recipe.schedule](progress.done)

    def advance(self, progress: TrainingProgress, share: float) -> bool:
        """Count a step that took `share` of the training, and return whether a check is due."""
        before = progress.done
        progress.done = min(1.0, before + share * (WINDING_DOWN_SPEED if progress.stopping_early else 1))
        return int(before * CHECKS) < int(progress.done * CHECKS) < CHECKS

    def after_check(self, progress: TrainingProgress) -> None:
        if progress.steps >= FEWEST_EPOCHS * self.epoch_steps:
            progress.stopping_early |= progress.checks_without_gain >= self.recipe.patience


@dataclass(frozen=True)
class ByPlateau:
    """As published: each epoch's loss is checked, the rate falls when that stalls, and later the training stops."""

    recipe: "Recipe"
    epoch_steps: int
    watches_loss = True
    better_ratio = 1.0

    def learning_rate(self, progress: TrainingProgress) -> float:
        return self.recipe.learning_rate * PLATEAU_FACTOR**progress.rate_cuts

    def advance(self, progress: TrainingProgress, share: float) -> bool:
        progress.done = min(1.0, progress.done + share)
        return progress.steps % self.epoch_steps == 0

    def after_check(self, progress: TrainingProgress) -> None:
        if progress.checks_without_gain >= self.recipe.stop_epochs:
            progress.done, progress.stopping_early = 1.0, True
        elif progress.checks_without_gain == PLATEAU_EPOCHS:
            progress.rate_cuts += 1


Schedule = ByShare | ByPlateau


def schedule_of(recipe: "Recipe", epoch_steps: int) -> Schedule:
    if recipe.schedule == PLATEAU:
        return ByPlateau(recipe, max(epoch_steps, FEWEST_EPOCH_STEPS))
    return ByShare(recipe, epoch_steps)
