"""A few synthetic words for a newcomer to try. Their answers are not stored."""

import numpy as np

from jazu.pipeline.pictures import phone_photo
from jazu.recognizer.synthetic.words import render_word


def practice_photo(word: str) -> bytes:
    return phone_photo(render_word(word, np.random.default_rng(1), neat=True))
