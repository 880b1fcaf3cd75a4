"""What the starter learns from: synthetic words in each language, and real German ones."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from jazu.datasets.importing.dataset_reader import read_dataset
from jazu.errors import BadFile
from jazu.images import Pixels
from jazu.recognizer.synthetic.texts import Texts
from jazu.recognizer.synthetic.words import render_word
from jazu.recognizer.synthetic.writer import LetterForms
from jazu.text.alphabets import ALPHABETS, Alphabet
from tools.spelling_models.sources import DEVELOPMENT_WRITERS, Sources, wordfreq_counts

LANGUAGE_SHARES = {"kk": 0.5, "ru": 0.27, "ru-old": 0.09, "de": 0.05, "en": 0.04, "kk-latin": 0.035, "uz-latin": 0.015}
TWO_WORD_SHARE = 0.06

_ENGLISH = ALPHABETS["en"]
_ALPHABETS = {**ALPHABETS, "de": Alphabet(_ENGLISH.small + "äöüß", _ENGLISH.capital + "ÄÖÜß", vowels="aeiouäöü")}
_LETTERS = {letter for name in LANGUAGE_SHARES for letter in _ALPHABETS[name].small + _ALPHABETS[name].capital}
CHARACTERS = "".join(sorted(_LETTERS.union(' 0123456789.,:;!?-—()«»"%№/+=')))


@dataclass(frozen=True)
class Example:
    pixels: Pixels
    text: str
    fingerprint: str | None = None  # of a real crop


def synthetic_words(sources: Sources, forms: Sequence[LetterForms], random: np.random.Generator) -> Iterator[Example]:
    texts = [_texts_in(name, sources) for name in LANGUAGE_SHARES]
    while True:
        text = texts[random.choice(len(texts), p=list(LANGUAGE_SHARES.values()))].draw(random)
        yield Example(render_word(text, random, others=forms), text)


def _texts_in(language: str, sources: Sources) -> Texts:
    if language == "uz-latin":
        word_lists = []
    elif language == "de":
        # The spelling model's list has dhsd's place names too, which a starter made without dhsd must not see.
        word_lists = [wordfreq_counts("de")]
    else:
        word_lists = [sources.words_of(language)]
    return Texts(_ALPHABETS[language], word_lists, TWO_WORD_SHARE)


def real_words(folder: Path) -> Iterator[Example]:
    """The words of dhsd's training part, without the writers on whom settings are chosen."""

    def stop(error: BadFile) -> None:
        raise error

    for entry in read_dataset(folder, stop):
        if entry.path.name.split("_")[0] not in DEVELOPMENT_WRITERS and set(CHARACTERS).issuperset(entry.text):
            crop = entry.load()
            yield Example(crop.pixels(), entry.text, crop.fingerprint)
