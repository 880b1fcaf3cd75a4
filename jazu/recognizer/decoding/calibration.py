"""Turns a network's own probability for its reading into the chance that the reading is exactly right."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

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
