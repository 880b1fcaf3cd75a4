"""Undoes what keyboards do to a text. Letters that differ on paper, if only by an accent, are never folded."""

import re
import unicodedata

from jazu.text.alphabets import Alphabet, script_of
from jazu.text.comparing import normalise

_PUNCTUATION = (
    dict.fromkeys("‐‑‒–—―−", "-") | dict.fromkeys("«»„“”‟″", '"') | dict.fromkeys("‘’‚‛`´′ʻʼʹ", "'") | {"…": "..."}
)
_OTHER_PUNCTUATION = re.compile(f"[{''.join(_PUNCTUATION)}]")
_WORD = re.compile(r"[^\W\d_]+")
# Variation selectors, the grapheme joiner and the fillers draw nothing, yet are not format characters.
_BLANK_MARKS = re.compile("[\ufe00-\ufe0f\u034f\u115f\u1160\u3164\uffa0\u2800]")


def clean(text: str, alphabet: Alphabet | None = None) -> str:
    if not text.isprintable():
        text = "".join(character for character in text if unicodedata.category(character) != "Cf")
    text = _OTHER_PUNCTUATION.sub(lambda sign: _PUNCTUATION[sign[0]], normalise(_BLANK_MARKS.sub("", text)))
    if alphabet is None:
        return text
    # Twice, since a restored letter may combine with the mark after it.
    for _ in range(2):
        if not any(map(text.__contains__, alphabet.look_alikes)):
            text = normalise(text)
            break
        text = normalise(_WORD.sub(lambda word: _without_look_alikes(word[0], alphabet), text))
    return alphabet.with_own_signs(text)


def loosen(text: str) -> str:
    """Drop case and punctuation. An apostrophe inside a word belongs to its spelling."""
    return " ".join(re.findall(r"[^\W_]+(?:'[^\W_]+)*", clean(clean(text).lower())))


def _without_look_alikes(word: str, alphabet: Alphabet) -> str:
    """Only a word with a letter of the alphabet's script is mended: a wholly foreign one is a wrong layout."""
    if len(alphabet.scripts) != 1 or not any(script_of(letter) in alphabet.scripts for letter in word):
        return word
    known = alphabet.small + alphabet.capital
    return "".join(own if (own := alphabet.look_alikes.get(letter, letter)) in known else letter for letter in word)
