"""CTC output to text (Graves et al., 2006). Class 0 is the blank; class n is the alphabet's nth character."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from jazu.text.normalisation import normalise

BLANK = 0


@dataclass(frozen=True)
class Reading:
    """The model's text for a crop, and the probability that the model gives to it."""

    text: str
    confidence: float


def decode_greedy(logits: NDArray[np.float32], alphabet: str) -> Reading:
    """Decode a frames x classes array."""
    best = logits.argmax(axis=1)
    classes = best[(best != BLANK) & (np.diff(best, prepend=BLANK) != 0)]
    odds = np.exp(logits - logits.max(axis=1, keepdims=True), dtype=np.float64)
    confidence = text_probability(odds / odds.sum(axis=1, keepdims=True), classes)
    return Reading(normalise("".join(alphabet[number - 1] for number in classes)), confidence)


def text_probability(probabilities: NDArray[np.float64], classes: NDArray[np.intp]) -> float:
    """Sum the probability of every frame sequence that spells `classes`: the CTC forward pass."""
    states = np.full(2 * len(classes) + 1, BLANK)
    states[1::2] = classes
    may_skip_blank = states[2:] != states[:-2]
    emitted = probabilities[:, states]
    forward = np.zeros(len(states))
    forward[:2] = emitted[0, :2]
    for frame in emitted[1:]:
        arriving = forward.copy()
        arriving[1:] += forward[:-1]
        arriving[2:] += forward[:-2] * may_skip_blank
        forward = arriving * frame
    return min(1.0, float(forward[-2:].sum()))
