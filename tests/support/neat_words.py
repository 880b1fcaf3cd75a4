"""Pages of synthetic words that the shipped model can read."""

import numpy as np

from jazu.images.crop_image import CropImage
from jazu.recognizer.synthetic.words import render_word
from tests.support.projects import add_page

WORDS = ["мектеп", "бала", "адам", "терезе", "дала"]


def add_words(campaign, count, seed=0):
    """Neat synthetic words. Return their texts by crop id."""
    chance, texts = np.random.default_rng(seed), [WORDS[number % len(WORDS)] for number in range(count)]
    images = [CropImage.from_pixels(render_word(text, chance, neat=True)) for text in texts]
    return dict(zip(add_page(campaign, images), texts, strict=True))
