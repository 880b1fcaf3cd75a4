"""Tiny hand-made network outputs, and every text that they can spell."""

import math
from collections import defaultdict
from itertools import groupby, product

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from jazu.recognizer.decoding import ctc
from jazu.recognizer.decoding.calibration import Calibration
from jazu.recognizer.inference.logits import Logits

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)
tiny_outputs = arrays(np.float32, st.tuples(st.integers(1, 5), st.just(3)), elements=st.floats(-3, 3, width=32)).map(
    ctc.log_softmax
)


def by_brute_force(frames):
    totals = defaultdict(float)
    for path in product(range(frames.shape[1]), repeat=len(frames)):
        spelt = tuple(number for number, _ in groupby(path) if number != ctc.BLANK)
        totals[spelt] += math.exp(frames[range(len(frames)), path].sum())
    return totals


def look_at(alphabet, *frames):
    """Each frame maps characters, with _ for the blank, to their probabilities."""
    table = [[frame.get(character, 1e-12) for character in "_" + alphabet] for frame in frames]
    return Logits(np.log(table), alphabet, Calibration())


def sure_of(text):
    return [{character: 1.0} for character in text]
