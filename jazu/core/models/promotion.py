"""When is a new model trained, on which crops, and when does it replace the one in use?"""

import math
from collections.abc import Callable, Container, Sequence
from typing import TypeVar

from jazu.core.consensus.labels import Label, UnlabelledCrop

FIRST_TRAINING_AT_LABELS = 200
FIRST_TRAINING_AT_CROPS = 10
GROWTH_BEFORE_RETRAINING = 1.5
FEWEST_VALIDATION_LABELS = 30
MOST_VALIDATION_LABELS = 5000
FEWEST_VALIDATION_CROPS = 100  # with no label
RESERVED_SHARE = 0.15

SplitLabels = Sequence[tuple[Label, str | None]]  # each with its split
Crop = TypeVar("Crop", Label, UnlabelledCrop)


def labels_for_next_training(labels_at_last_training: int) -> int:
    return max(FIRST_TRAINING_AT_LABELS, math.ceil(GROWTH_BEFORE_RETRAINING * labels_at_last_training))


def crops_for_next_training(crops_at_last_training: int) -> int:
    return max(FIRST_TRAINING_AT_CROPS, math.ceil(GROWTH_BEFORE_RETRAINING * crops_at_last_training))


def with_enough_validation(
    crops: Sequence[tuple[Crop, str | None]], rank_of: Callable[[Crop], float], fewest: int = FEWEST_VALIDATION_LABELS
) -> Sequence[tuple[Crop, str | None]]:
    """With too few writers to fill the validation split, a share of the training split stands in for it."""
    if sum(split == "val" for _, split in crops) >= fewest:
        return crops
    return [(crop, "val" if split == "train" and rank_of(crop) < RESERVED_SHARE else split) for crop, split in crops]


def labels_to_compare_on(labels: SplitLabels, trained_on: Container[str]) -> list[Label]:
    """Validation labels that neither model trained on. Choosing on the test split would spoil it as a test."""
    unseen = [label for label, split in labels if split == "val" and label.fingerprint not in trained_on]
    return unseen[-MOST_VALIDATION_LABELS:]


def beats(cer: float | None, rival_cer: float | None) -> bool:
    """The model in use stays on a tie, and when there was nothing to compare on."""
    return cer is not None and rival_cer is not None and cer < rival_cer


def labels_cannot_decide(labels: int, cer: float | None, rival_cer: float | None) -> bool:
    """There are none, or a few on which the two models tie. Then `label_free_check` decides."""
    return labels < FEWEST_VALIDATION_LABELS and cer == rival_cer
