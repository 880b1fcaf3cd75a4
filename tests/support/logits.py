"""Tiny hand-made network outputs, and every text that they can spell."""

import math
from collections import defaultdict
from itertools import groupby, product

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from jazu.recognizer.decoding import ctc
from jazu.recognizer.decoding.settings import Calibration
from jazu.recognizer.inference.logits import Logits
from jazu.text.alphabets import ALPHABETS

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


# The classes of a network that knows two scripts.
TWO_SCRIPTS = "".join(
    dict.fromkeys(
        "".join(ALPHABETS[name].small + ALPHABETS[name].capital for name in ("kk", "ru-old", "en", "kk-latin"))
        + "ß0123456789 .,-/"
    )
)
_SAME_SHAPES = dict(zip("аеорсухіт", "aeopcyxim", strict=True))
_SAME_SHAPES |= {latin: cyrillic for cyrillic, latin in _SAME_SHAPES.items()}


def written(text, **rivals):
    """Plain ink, in which letters of one shape tie. `к=("қ", 0.4)` gives each к a rival with that probability."""
    frames = []
    for character in text:
        rival, chance = rivals.get(character, ("_", 1e-4))
        frame = {character: 1 - chance, rival: chance}
        if character in _SAME_SHAPES:
            frame = {shape: share / 2 for shape, share in frame.items()}
            frame |= {_SAME_SHAPES.get(shape, shape): share for shape, share in frame.items()}
        frames += [frame, {"_": 1.0}]
    return look_at(TWO_SCRIPTS, *frames)
