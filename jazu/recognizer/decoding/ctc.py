"""Connectionist temporal classification (Graves et al., 2006).

Class 0 is the blank; class n is the alphabet's nth character.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

BLANK = 0

LogProbabilities = NDArray[np.float64]
"""Frames x classes."""


def log_softmax(logits: NDArray[np.floating]) -> LogProbabilities:
    shifted = logits - logits.max(axis=-1, keepdims=True)
    return np.asarray(shifted - np.log(np.exp(shifted).sum(axis=-1, keepdims=True)), np.float64)


def frames_needed(text: Sequence[object]) -> int:
    """A doubled letter needs a blank between its halves."""
    return len(text) + sum(first == second for first, second in pairwise(text))


def best_path(frames: LogProbabilities) -> list[int]:
    """Greedy decoding: the likeliest class of each frame, without repeats and blanks."""
    best = [BLANK, *frames.argmax(axis=1).tolist()]
    return [current for previous, current in pairwise(best) if current not in (BLANK, previous)]


def log_likelihood(frames: LogProbabilities, classes: Sequence[int]) -> float:
    """Sum the probability of every frame sequence that spells `classes`: the forward pass.

    It steps through the text, not the frames: staying in one state is a running sum, which NumPy does in one call.
    """
    if frames_needed(classes) > len(frames):
        return -np.inf
    # Column t of these arrays stands for "after t frames".
    staying = np.zeros((len(classes) + 1, len(frames) + 1))
    np.cumsum(frames.T[[BLANK, *classes]], axis=1, out=staying[:, 1:])
    in_blank, in_letter = staying[0].copy(), np.full(len(frames) + 1, -np.inf)

    def stay(arriving: NDArray[np.float64], totals: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.add(np.logaddexp.accumulate((arriving - totals)[:-1]), totals[1:], dtype=np.float64)

    for index, (previous, current) in enumerate(pairwise([BLANK, *classes]), start=1):
        in_letter[1:] = stay(in_blank if current == previous else np.logaddexp(in_blank, in_letter), staying[index])
        in_blank[0] = -np.inf
        in_blank[1:] = stay(in_letter, staying[0])
    return min(0.0, float(np.logaddexp(in_blank[-1], in_letter[-1])))
