"""How much does the model's likelihood count? As much as it is measured to tell right from wrong in this project."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from jazu.core.consensus.model_evidence import Scores
from jazu.core.consensus.rules import Rule
from jazu.core.models.proof import FIRST_TRUST
from jazu.text.comparing import similarity

TRUST_SPREAD = 0.15  # how far hands and models stray from the first trust
MOST_TRUST = 1.0
TRUST_STEPS = 21
# A model is too sure of the readings that it taught itself.
TRUST_ON_SELF_TAUGHT_CROPS = 0.6
# A model whose reading is unlike every answer is lost on that crop. Its weight grows between these similarities.
LOST_BELOW, AT_HOME_ABOVE = 0.15, 0.5
LEAST_TRUST_IN_A_READING = 0.15
LABELS_TO_DISMISS = 10


class LabelTrial(NamedTuple):
    """The gaps of a label, and then of each text that is one letter from it."""

    ink: Scores
    language: Scores


def measured_trust(trials: Sequence[LabelTrial], unwritable: int, cer: float) -> float:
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


def disputes(reading: str | None, label: str | None, rule: str) -> bool:
    """Whether a proven model's reading has a label judged again: only one that no proven model has checked."""
    return rule == Rule.AGREEMENT and reading != label
