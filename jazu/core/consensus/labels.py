"""Accepted labels, their audit, and what an import may do to them."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

_Z_95 = 1.959964


class Label(NamedTuple):
    crop_id: int
    text: str
    fingerprint: str
    page_id: int | None
    given_split: str | None
    writer: str | None
    readers: int  # the volunteers who answered; named after the column of the table and of exports
    confidence: float | None
    by_model: bool
    by_maintainer: bool
    model_decided: bool = False
    is_imported: bool = False
    has_one_reader: bool = False  # and no maintainer


class UnlabelledCrop(NamedTuple):
    crop_id: int
    fingerprint: str
    page_id: int | None
    given_split: str | None
    writer: str | None


@dataclass(frozen=True)
class Audit:
    checked: int
    right: int

    @property
    def accuracy(self) -> float | None:
        return self.right / self.checked if self.checked else None

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval (1927), which stays honest when no error was found."""
        if not self.checked:
            return 0.0, 1.0
        middle = self.right + _Z_95**2 / 2
        spread = _Z_95 * math.sqrt(self.right * (self.checked - self.right) / self.checked + _Z_95**2 / 4)
        total = self.checked + _Z_95**2
        return max(0.0, (middle - spread) / total), min(1.0, (middle + spread) / total)

    def __str__(self) -> str:
        if self.accuracy is None:
            return "not audited yet"
        low, high = self.interval
        return f"{self.accuracy:.1%} (95% interval {low:.1%} to {high:.1%}, from {self.checked} audited labels)"


@dataclass(frozen=True)
class ImportedLabel:
    text: str
    split: str | None = None
    writer: str | None = None
    readers: int = 0
    confidence: float | None = None
    by_model: bool = False
    by_maintainer: bool = False


@dataclass(frozen=True)
class KnownImage:
    """A crop with the same image."""

    crop_id: int
    label: str | None
    is_on_page: bool
    is_left_out: bool
    is_decided: bool  # by a maintainer
    imported: ImportedLabel | None = None
    dataset: str | None = None  # where that came from


class ImportOutcome(Enum):
    NEW_CROP = auto()
    NEW_LABEL = auto()  # for a ready crop that has none
    CORRECTED = auto()
    KNOWN = auto()
    LEFT_OUT = auto()
    OTHER_DATASET_DIFFERS = auto()
    PROJECT_DIFFERS = auto()


def outcome_of(
    new: ImportedLabel, known: list[KnownImage], dataset: str, *, replace: bool
) -> tuple[ImportOutcome, KnownImage | None]:
    """A dataset may correct itself, another one only if asked to, and none corrects the project's own people."""
    if left_out := next((crop for crop in known if crop.is_left_out), None):
        return ImportOutcome.LEFT_OUT, left_out
    ready = next((crop for crop in known if not crop.is_on_page), None)
    if ready and ready.imported:
        may_correct, old = replace or ready.dataset == dataset, ready.imported
        if new.text != old.text and ready.is_decided and ready.label != new.text:
            return ImportOutcome.PROJECT_DIFFERS, ready
        if new.text != old.text and not may_correct:
            return ImportOutcome.OTHER_DATASET_DIFFERS, ready
        is_changed = (new.text, new.split or old.split, new.writer or old.writer) != (old.text, old.split, old.writer)
        return ImportOutcome.CORRECTED if is_changed and may_correct else ImportOutcome.KNOWN, ready
    if labelled := sorted((crop for crop in known if crop.label), key=lambda crop: crop.label != new.text):
        return ImportOutcome.KNOWN if labelled[0].label == new.text else ImportOutcome.PROJECT_DIFFERS, labelled[0]
    return ImportOutcome.NEW_LABEL if ready else ImportOutcome.NEW_CROP, ready
