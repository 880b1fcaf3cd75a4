"""The choices of one training."""

import math
from dataclasses import dataclass, fields, replace

from jazu.errors import JazuError
from jazu.messages import Message
from jazu.recognizer.training.batches import AUGMENTATIONS, DEFAULT_AUGMENTATIONS, STRONG_AUGMENTATIONS
from jazu.recognizer.training.networks import architecture_named
from jazu.recognizer.training.optimizers import OPTIMIZERS
from jazu.recognizer.training.schedules import PLATEAU, SCHEDULES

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
            raise JazuError(Message("recipe.no_recipe", name=repr(name), choices="jazu, published"))
        return cls()

    def for_self_training(self, crops: int) -> "Recipe":
        """Only the choices that were left at their defaults change."""
        rate = Recipe.learning_rate * min(1.0, max(LEAST_RATE_SHARE, math.sqrt(crops / CROPS_FOR_FULL_RATE)))
        suited = Recipe(rate, augmentations=STRONG_AUGMENTATIONS, most_epochs=SELF_TRAINING_EPOCHS)
        chosen = (choice.name for choice in fields(self) if getattr(self, choice.name) != choice.default)
        return replace(suited, **{name: getattr(self, name) for name in chosen})

    def __post_init__(self) -> None:
        if not 0 < self.learning_rate <= 1:
            raise JazuError(Message("recipe.learning_rate"))
        for key, names, choices in (
            ("recipe.no_schedule", [self.schedule], (*SCHEDULES, PLATEAU)),
            ("recipe.no_optimizer", [self.optimizer], OPTIMIZERS),
            ("recipe.no_augmentation", self.augmentations, AUGMENTATIONS),
        ):
            if unknown := sorted(set(names).difference(choices)):
                raise JazuError(Message(key, name=repr(unknown[0]), choices=", ".join(choices)))
