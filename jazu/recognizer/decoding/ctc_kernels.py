"""What `ctc` does, compiled, and on probabilities instead of their logarithms."""

import numpy as np
from numpy.typing import NDArray

from jazu.kernels import threaded_kernel
from jazu.recognizer.decoding.ctc import BLANK, LogProbabilities

Chances = NDArray[np.float64]
Classes = NDArray[np.int64]


@threaded_kernel
def softened(frames: LogProbabilities, kept: Classes, temperature: float) -> tuple[Chances, float]:
    """Return the kept classes' probabilities among themselves, and what the best path loses by keeping to them."""
    chances, loss = np.zeros((len(frames), len(kept))), 0.0
    for time in range(len(frames)):
        best = best_of_all = -np.inf
        for number in kept:
            best = max(best, frames[time, number])
        for value in frames[time]:
            best_of_all = max(best_of_all, value)
        total = 0.0
        for index, number in enumerate(kept):
            gap = (frames[time, number] - best) / temperature
            chances[time, index] = np.exp(gap) if gap > -14 else 1e-7  # Most classes are too unlikely to matter.
            total += chances[time, index]
        for index in range(len(kept)):
            chances[time, index] /= total
        loss += best_of_all - best
    return chances, loss


@threaded_kernel
def greedy(chances: Chances) -> Classes:
    classes, count, previous = np.empty(len(chances), np.int64), 0, BLANK
    for time in range(len(chances)):
        best = BLANK
        for number in range(chances.shape[1]):
            if chances[time, number] > chances[time, best]:
                best = number
        if best not in (BLANK, previous):
            classes[count] = best
            count += 1
        previous = best
    return classes[:count]


@threaded_kernel
def log_likelihood(chances: Chances, classes: Classes) -> float:
    """The forward pass, for a text that fits the frames."""
    in_blank, in_letter, log_scale = np.zeros(len(classes) + 1), np.zeros(len(classes) + 1), 0.0
    in_blank[0] = 1.0
    for time in range(len(chances)):
        total = 0.0
        for done in range(len(classes), -1, -1):
            in_blank[done] = (in_blank[done] + in_letter[done]) * chances[time, BLANK]
            if done:
                is_doubled = done > 1 and classes[done - 1] == classes[done - 2]
                arriving = in_blank[done - 1] + (0.0 if is_doubled else in_letter[done - 1])
                in_letter[done] = (in_letter[done] + arriving) * chances[time, classes[done - 1]]
            total += in_blank[done] + in_letter[done]
        for done in range(len(classes) + 1):
            in_blank[done] /= total
            in_letter[done] /= total
        log_scale += np.log(total)
    return min(0.0, log_scale + np.log(in_blank[-1] + in_letter[-1]))
