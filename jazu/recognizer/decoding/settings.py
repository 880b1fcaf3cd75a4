"""The numbers of decoding that are fitted to one network, and that its model file carries.

`DecodingSettings` says how much the language counts against the ink. `Calibration` turns the network's own probability
for a reading into the chance that the reading is exactly right.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# Beyond these, differences of probability are rounding noise or no longer matter.
LOG_PROBABILITY_RANGE = (-30.0, -1e-6)
# Pulls the fit towards "no correction", so that a few crops, or all of them right, still give a sane curve.
PRIOR_STRENGTHS = np.diag([8.0, 0.5])  # for the slope and the offset
# Whatever the sample says, a likelier reading stays the more trusted.
MIN_SLOPE = 0.05
_FITTING_ROUNDS = 300

Floats = NDArray[np.float64]

DEFAULT_WIDTH = 32
# The language's weight on the plainest ink, where it still tells О from 0.
LEAST_WEIGHT = 0.1
WEIGHT_IN_NUMBERS = 0.03  # little more than breaks a tie
# A network that has trained on its own readings is surer of them than it should be, and no label shows by how much.
SELF_TRAINED_SOFTENING = 1.25
SELF_TRAINED_TRUST_IN_LEAD = 0.7
_MOST_VALUE = 20.0


@dataclass(frozen=True)
class Calibration:
    """Platt scaling: a straight line in log odds."""

    slope: float = 1.0
    offset: float = 0.0

    def confidence(self, log_probability: float) -> float:
        return logistic(self.slope * log_odds_of(log_probability) + self.offset)

    @classmethod
    def fit(cls, log_probabilities: Sequence[float], right: Sequence[bool]) -> "Calibration":
        features = np.array([(log_odds_of(value), 1.0) for value in log_probabilities]).reshape(-1, 2)
        line = fit_logistic(features, right, np.array([1.0, 0.0]), PRIOR_STRENGTHS)
        return cls(max(MIN_SLOPE, float(line[0])), float(line[1]))


def logistic(log_odds: float) -> float:
    return (1 + math.tanh(log_odds / 2)) / 2


def fit_logistic(features: Floats, right: Sequence[bool], prior: Floats, strengths: Floats) -> Floats:
    """Logistic regression, with a Gaussian prior on the coefficients."""
    line, outcomes = prior, np.array(right)
    # Böhning's bound on the curvature makes every step an improvement, which Newton's method does not.
    step = np.linalg.inv(features.T @ features / 4 + strengths)
    for _ in range(_FITTING_ROUNDS):
        surprise = outcomes - (1 + np.tanh(features @ line / 2)) / 2
        line = line + step @ (features.T @ surprise - strengths @ (line - prior))
    return line


def log_odds_of(log_probability: float) -> float:
    lowest, highest = LOG_PROBABILITY_RANGE
    bounded = min(highest, max(lowest, log_probability))
    return bounded - math.log(-math.expm1(bounded))


class ConfidenceFeatures(NamedTuple):
    """What is known of a reading when its confidence is judged."""

    constant: float
    posterior_log_odds: float  # against the other texts in the beam
    ink_cost: float  # log(1 + minus its log likelihood)
    doubt: float  # the root of the ink's doubt
    language_cost: float  # minus its log prior, for each character
    log_length: float


@dataclass(frozen=True)
class DecodingSettings:
    """The defaults serve the files that carry none. They suit release 0.1.0's starter, and models trained from it."""

    temperature: float = 1.4  # softens the network's output
    weight: float = 0.65  # of the language, where the ink is in great doubt
    bonus: float = 2.2  # nats for each character, or the language would favour dropping them
    half_doubt: float = 0.1  # the doubt at which the language has half of its weight
    confidence: tuple[float, ...] = (3.5, 0.85, -0.4, -0.8, -0.9, -0.5)  # log odds for each of the `ConfidenceFeatures`

    def weight_at(self, doubt: float) -> float:
        """Doubt is minus the log likelihood of the greedy reading, for each character."""
        least = min(LEAST_WEIGHT, self.weight)
        return least + (self.weight - least) * doubt**2 / (doubt**2 + self.half_doubt**2)

    def after_self_training(self) -> "DecodingSettings":
        constant, lead, *others = self.confidence
        confidence = (constant, round(SELF_TRAINED_TRUST_IN_LEAD * lead, 3), *others)
        return replace(self, temperature=round(SELF_TRAINED_SOFTENING * self.temperature, 3), confidence=confidence)

    @classmethod
    def from_fields(cls, fields: Any) -> "DecodingSettings":
        numbers = {name: float(fields[name]) for name in ("temperature", "weight", "bonus", "half_doubt")}
        found = cls(**numbers, confidence=tuple(map(float, fields["confidence"])))
        is_sound = all(0 <= number <= _MOST_VALUE for number in numbers.values()) and found.weight <= 2
        is_whole = len(found.confidence) == len(ConfidenceFeatures._fields) and math.isfinite(sum(found.confidence))
        if not (is_sound and is_whole and found.temperature >= 0.1 and found.half_doubt >= 1e-6):
            raise ValueError(found)
        return found
