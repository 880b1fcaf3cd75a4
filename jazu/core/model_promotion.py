"""When is a new model trained, on which labels, and when does it replace the one in use?"""

import math
from collections.abc import Callable, Container, Sequence

from jazu.core.label import Label

FIRST_TRAINING_AT_LABELS = 500
GROWTH_BEFORE_RETRAINING = 1.5
FEWEST_VALIDATION_LABELS = 30
MOST_VALIDATION_LABELS = 5000
RESERVED_SHARE = 0.15

SplitLabels = Sequence[tuple[Label, str | None]]  # each with its split


def labels_for_next_training(labels_at_last_training: int) -> int:
    return max(FIRST_TRAINING_AT_LABELS, math.ceil(GROWTH_BEFORE_RETRAINING * labels_at_last_training))


def with_enough_validation(labels: SplitLabels, lot_of: Callable[[Label], float]) -> SplitLabels:
    """With too few writers to fill the validation split, a share of the training split stands in for it."""
    if sum(split == "val" for _, split in labels) >= FEWEST_VALIDATION_LABELS:
        return labels
    return [(label, "val" if split == "train" and lot_of(label) < RESERVED_SHARE else split) for label, split in labels]


def labels_to_compare_on(labels: SplitLabels, trained_on: Container[str]) -> list[Label]:
    """Validation labels that neither model trained on. Choosing on the test split would spoil it as a test."""
    unseen = [label for label, split in labels if split == "val" and label.fingerprint not in trained_on]
    return unseen[-MOST_VALIDATION_LABELS:]


def beats(cer: float | None, rival_cer: float | None) -> bool:
    """The model in use stays on a tie, and when there was nothing to compare on."""
    return cer is not None and rival_cer is not None and cer < rival_cer
