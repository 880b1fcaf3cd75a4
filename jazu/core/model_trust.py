"""How much does the model's likelihood count? As much as it is measured to tell right from wrong in this project."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from jazu.core.label import Label
from jazu.core.model_evidence import Scores
from jazu.core.verdicts import Rule
from jazu.text.distance import similarity

# What the shipped model earns on hands that it never saw, and how far other hands and models stray from that.
FIRST_TRUST, TRUST_SPREAD = 0.75, 0.15
MOST_TRUST = 1.0
TRUST_STEPS = 21
# A model is too sure of the readings that it taught itself.
TRUST_ON_SELF_TAUGHT_CROPS = 0.6
# A model whose reading is unlike every answer is lost on that crop. Its weight grows between these similarities.
LOST_BELOW, AT_HOME_ABOVE = 0.15, 0.5
LEAST_TRUST_IN_A_READING = 0.15
LABELS_TO_DISMISS = 10

LABELS_TO_PROVE = 30
MAX_PROVEN_CER = 0.10
MOST_PROOF_LABELS = 500
LABELS_BEFORE_NEW_PROOF = 10
GROWTH_BEFORE_NEW_PROOF = 0.2  # of the accepted labels


@dataclass(frozen=True)
class Proof:
    """How a model does on labels that this project's people settled, and that it did not learn from."""

    labels: int
    cer: float
    trust: float = FIRST_TRUST  # the power to which its likelihoods are raised

    @property
    def holds(self) -> bool:
        """A proven model may stand in for the second volunteer."""
        return self.labels >= LABELS_TO_PROVE and self.cer <= MAX_PROVEN_CER


class Trial(NamedTuple):
    """The gaps of a label, and then of each text that is one letter from it."""

    ink: Scores
    language: Scores


def labels_to_prove_on(newest_first: Iterable[Label], learnt_from: Container[str]) -> list[Label]:
    by_people = (label for label in newest_first if not (label.model_decided or label.is_imported))
    return list(islice((label for label in by_people if label.fingerprint not in learnt_from), MOST_PROOF_LABELS))


def measured_trust(trials: Sequence[Trial], unwritable: int, cer: float) -> float:
    """The weight under which the ink best picks the labels out from their neighbours, beside the language.

    `unwritable` counts further labels, which hold a character that the model lacks. `cer` is of its readings.
    """
    # A model that sees nothing in the ink favours no text, so the trials alone would be slow to show that.
    reads_nothing = len(trials) >= LABELS_TO_DISMISS and 1 - cer < LOST_BELOW
    if unwritable > len(trials) or reads_nothing:
        return 0.0
    weights = np.linspace(0, MOST_TRUST, TRUST_STEPS)
    fits = -0.5 * ((weights - FIRST_TRUST) / TRUST_SPREAD) ** 2
    for trial in trials:
        scores = weights[:, None] * trial.ink + trial.language
        fits += scores[:, 0] - np.log(np.exp(scores).sum(axis=1))
    return round(float(weights[fits.argmax()]), 2)


def weight_on_crop(trust: float, reading: str, texts: Iterable[str], *, taught_itself: bool) -> float:
    alike = max((similarity(reading.lower(), text.lower()) for text in texts), default=0.0)
    at_home = min(max((alike - LOST_BELOW) / (AT_HOME_ABOVE - LOST_BELOW), 0.0), 1.0)
    return round(trust * at_home * (TRUST_ON_SELF_TAUGHT_CROPS if taught_itself else 1.0), 3)


def is_proof_due(accepted_then: int, accepted_now: int) -> bool:
    return accepted_now >= accepted_then + max(LABELS_BEFORE_NEW_PROOF, GROWTH_BEFORE_NEW_PROOF * accepted_then)


def disputes(reading: str | None, label: str | None, rule: str) -> bool:
    """Whether a proven model's reading has a label judged again: only one that no proven model has checked."""
    return rule == Rule.AGREEMENT and reading != label
