"""The share of the peak learning rate at each point of a training, from 0 to 1.

They follow the share of the time budget, not a count of steps, so a training ends settled on any machine.
"""

import math
from collections.abc import Callable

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
