"""The choices of one training."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace

from jazu.errors import JazuError
from jazu.recognizer.training.augmentation import AUGMENTATIONS, DEFAULT_AUGMENTATIONS, STRONG_AUGMENTATIONS
from jazu.recognizer.training.networks import architecture_named
from jazu.recognizer.training.optimizers import OPTIMIZERS

WARM_UP_SHARE = 0.04
COSINE_CYCLES = 3
# The one schedule that follows the loss instead; see `early_stopping`.
PLATEAU = "plateau"


def _warm_up(done: float, share: float = WARM_UP_SHARE) -> float:
    return min(1.0, 0.02 + done / share)


def _cosine(done: float) -> float:
    return (1 + math.cos(math.pi * done)) / 2


SCHEDULES: dict[str, Callable[[float], float]] = {
    "linear": lambda done: min(_warm_up(done), (1 - done) / 0.8),
    "one-cycle": lambda done: _warm_up(done, 0.3) * _cosine(max(0.0, done - 0.3) / 0.7),
    "cosine-restarts": lambda done: _warm_up(done) * _cosine(done * COSINE_CYCLES % 1),
    "multiplicative": lambda done: _warm_up(done) * math.pow(0.01, done),
}


PUBLISHED_LEARNING_RATE = 1e-3
SELF_TRAINING_EPOCHS = 60
# Fewer crops get a lower learning rate, or the network would forget every hand but theirs.
CROPS_FOR_FULL_RATE = 3000
LEAST_RATE_SHARE = 1 / 3


@dataclass(frozen=True)
class Recipe:
    learning_rate: float = 3e-3  # at the schedule's peak
    schedule: str = "linear"
    augmentations: frozenset[str] = DEFAULT_AUGMENTATIONS
    # Checks of the held-out crops in a row that may bring no gain before the training winds down.
    patience: int = 6
    # Past this a small set is only being memorised, so the schedule is run through before the time is up.
    most_epochs: int = 300
    seed: int = 0
    optimizer: str = "muon"
    # Under the plateau schedule: the epochs in a row that may bring no gain before the training stops.
    stop_epochs: int = 20

    @classmethod
    def named(cls, name: str, architecture: str) -> "Recipe":
        if name == "published":
            network = architecture_named(architecture)
            optimizer, stop_epochs = network.published_optimizer, network.published_stop_epochs
            return cls(PUBLISHED_LEARNING_RATE, PLATEAU, optimizer=optimizer, stop_epochs=stop_epochs)
        if name != "jazu":
            raise JazuError(f"There is no recipe named {name!r}; choose from jazu, published.")
        return cls()

    def for_self_training(self, crops: int) -> "Recipe":
        """Only the choices that were left at their defaults change."""
        rate = Recipe.learning_rate * min(1.0, max(LEAST_RATE_SHARE, math.sqrt(crops / CROPS_FOR_FULL_RATE)))
        suited = Recipe(rate, augmentations=STRONG_AUGMENTATIONS, most_epochs=SELF_TRAINING_EPOCHS)
        chosen = (choice.name for choice in fields(self) if getattr(self, choice.name) != choice.default)
        return replace(suited, **{name: getattr(self, name) for name in chosen})

    def __post_init__(self) -> None:
        if not 0 < self.learning_rate <= 1:
            raise JazuError("The learning rate must be above 0 and at most 1.")
        for kind, names, choices in (
            ("schedule", [self.schedule], (*SCHEDULES, PLATEAU)),
            ("optimizer", [self.optimizer], OPTIMIZERS),
            ("augmentation", self.augmentations, AUGMENTATIONS),
        ):
            if unknown := sorted(set(names).difference(choices)):
                raise JazuError(f"There is no {kind} named {unknown[0]!r}; choose from {', '.join(choices)}.")
