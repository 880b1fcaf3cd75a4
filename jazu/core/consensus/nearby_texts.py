"""The texts that a typed one may be a mistake for."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from jazu.core.consensus.model_evidence import Scores
from jazu.text.alphabets import Alphabet
from jazu.text.packed_texts import PackedTexts

LONGEST_VARIED_TEXT = 40
MOST_SPELLINGS_AT_ONCE, SPELLINGS_KEPT = 256, 32
_ONE_LETTER_OVER_AND_OVER = re.compile(r"([^\W\d_])\1{3}|([^\W\d_]{2,3})\2{3}", re.IGNORECASE)

ScoreTexts = Callable[[Sequence[str]], Scores]


def with_neighbours(text: str, alphabet: Alphabet) -> PackedTexts:
    """The text, and each other one with a letter replaced, added or dropped. Numbers and punctuation stay."""
    runs, lengths, counts = [text], [0, len(text)], [1, 1]
    seen: set[str] = set()

    def is_new(other: str) -> bool:
        was_seen = other in seen
        seen.add(other)
        return not was_seen

    def with_each(letters: str, before: str, after: str) -> None:
        if letters:
            runs.append(before + (after + before).join(letters) + after)
            lengths.append(len(before) + 1 + len(after))
            counts.append(len(letters))

    def adding(letters: str, gap: int) -> None:
        before, after = text[:gap], text[gap:]
        for beside in {*before[-1:], *after[:1]}:  # Only a doubled letter can come from two gaps.
            if beside in letters and not is_new(before + beside + after):
                letters = letters.replace(beside, "")
        with_each(letters, before, after)

    for place, character in enumerate(text if len(text) <= LONGEST_VARIED_TEXT else ""):
        if character.isalpha():
            before, after = text[:place], text[place + 1 :]
            letters = alphabet.capital if character.isupper() else alphabet.small
            if (dropped := before + after) and dropped == " ".join(dropped.split()) and is_new(dropped):
                with_each(dropped[0], "", dropped[1:])
            with_each(letters.replace(character, ""), before, after)
            adding(letters, place + 1)
            if not before[-1:].isalpha():
                adding(letters, place)
    return PackedTexts("".join(runs), np.array(lengths, np.int64).repeat(counts).cumsum())


def spellings_behind(typed: str, alphabet: Alphabet, log_priors: ScoreTexts) -> dict[str, float]:
    """What somebody with no special letters may have meant, the likeliest first, each with its share by the language.

    The typed text is always among them.
    """
    spellings = [typed]
    if len(typed) <= LONGEST_VARIED_TEXT and not alphabet.has_special_letter(typed):
        for place, character in enumerate(typed):
            letters = [special for special, plain in alphabet.stand_ins.items() if character in plain]
            if letters and len(spellings) > MOST_SPELLINGS_AT_ONCE:
                spellings = [spellings[number] for number in np.argsort(-log_priors(spellings))[:SPELLINGS_KEPT]]
            spellings += [text[:place] + letter + text[place + 1 :] for text in spellings for letter in letters]
    spellings = list(dict.fromkeys([typed, *spellings]))
    if len(spellings) == 1 or np.isnan(scores := log_priors(spellings)).any():
        return {typed: 1.0}
    chances = np.exp(scores - scores.max())
    shares = chances / chances.sum()
    order = np.argsort(-shares, kind="stable")
    return dict(zip([spellings[number] for number in order.tolist()], shares[order].tolist(), strict=True))


def looks_like_junk(text: str) -> bool:
    return bool(_ONE_LETTER_OVER_AND_OVER.search(text))
