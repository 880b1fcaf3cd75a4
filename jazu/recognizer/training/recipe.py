"""The choices of one training."""

from dataclasses import dataclass

from jazu.errors import JazuError
from jazu.recognizer.training.augmentation import AUGMENTATIONS, DEFAULT_AUGMENTATIONS
from jazu.recognizer.training.schedules import SCHEDULES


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

    def __post_init__(self) -> None:
        if not 0 < self.learning_rate <= 1:
            raise JazuError("The learning rate must be above 0 and at most 1.")
        if self.schedule not in SCHEDULES:
            raise JazuError(f"There is no schedule named {self.schedule!r}; choose from {', '.join(SCHEDULES)}.")
        if unknown := sorted(self.augmentations.difference(AUGMENTATIONS)):
            raise JazuError(f"There is no augmentation named {unknown[0]!r}; choose from {', '.join(AUGMENTATIONS)}.")
