"""Scores hundreds of given texts at once: by a crop's ink, or by the language alone.

The texts are like the first, and what they share with it is worked out only once. A text with an unknown character
scores NaN.
"""

import string
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from jazu.kernels import inner_kernel, threaded_kernel
from jazu.recognizer.decoding.ctc import BLANK
from jazu.recognizer.decoding.ctc_kernels import Chances, Classes, log_likelihood
from jazu.recognizer.decoding.script_search import ScriptSearch
from jazu.recognizer.inference.logits import END_OF_TEXT, AttentionLogits, Logits
from jazu.recognizer.language.scripts import Language, scripts_for
from jazu.recognizer.language.text_prior import TextPrior, advance, start
from jazu.text.alphabets import Alphabet
from jazu.text.packed_texts import PackedTexts

LEAST_LOG_LIKELIHOOD = -1000.0  # in place of minus infinity, which a text too long for the crop would get
_SIGNS = string.digits + " !\"%'()+,-./:;=?№"

LogScores = NDArray[np.float64]

# Below this, parts of a sum may have underflowed, and the text gets the slower pass that rescales each frame.
LEAST_SAFE_CHANCE = 1e-250


class InkScorer:
    """Scores texts by one crop's logits."""

    def __init__(self, logits: Logits) -> None:
        self._logits = logits
        self._chances: dict[str, Chances] = {}  # by the characters of a script

    @property
    def is_quick(self) -> bool:
        return not isinstance(self._logits, AttentionLogits)

    def log_likelihoods(self, texts: Sequence[str]) -> LogScores:
        """As `Logits.log_likelihood`, for texts in the script of the first one."""
        logits = self._logits
        if not self.is_quick:
            return np.maximum(np.array(list(map(logits.log_likelihood, texts)), np.float64), LEAST_LOG_LIKELIHOOD)
        characters = logits.text_decoder.characters_for(texts[0]) if logits.text_decoder else logits.alphabet
        if characters not in self._chances:
            self._chances[characters] = np.maximum(np.exp(logits.within(characters).frames, dtype=np.float64), 1e-30)
        return np.maximum(_by_ink(self._chances[characters], *_encoded(texts, characters)), LEAST_LOG_LIKELIHOOD)


class Spelling:
    """The shipped spelling models of an alphabet. They learn nothing from the labels that they help to judge."""

    def __init__(self, alphabet: Alphabet) -> None:
        characters, language = "".join(dict.fromkeys(alphabet.small + alphabet.capital + _SIGNS)), Language(alphabet)
        self._search = ScriptSearch.build(scripts_for(characters, {}, language)[0], characters, language)

    def log_priors(self, texts: Sequence[str]) -> LogScores:
        return _by_language(self._search.prior, *_encoded(texts, self._search.characters))


@lru_cache(4)
def spelling_of(alphabet: Alphabet) -> Spelling:
    return Spelling(alphabet)


def _encoded(texts: Sequence[str], characters: str) -> tuple[Classes, Classes]:
    """All the texts' classes in one row, with -1 for an unknown character; and where each text ends."""
    packed = PackedTexts.of(texts)
    points = np.frombuffer(packed.joined.encode("utf-32-le", "replace"), np.uint32)
    return _class_table(characters).take(points, mode="clip"), packed.borders[1:]


@lru_cache(16)
def _class_table(characters: str) -> Classes:
    table = np.full(max(map(ord, characters)) + 2, -1, np.int64)
    table[list(map(ord, characters))] = np.arange(1, len(characters) + 1)
    return table


@threaded_kernel
def _by_ink(chances: Chances, classes: Classes, ends: Classes) -> Chances:
    """Only a text's own middle is walked through, from the first text's forward pass to its backward pass."""
    first, frames = classes[: ends[0]], len(chances)
    forward, backward = _passes(chances, first, False), _passes(chances, first, True)
    scores, row = np.empty(len(ends)), np.empty((2, frames + 1))
    for number in range(len(ends)):
        begin, end = ends[number - 1] if number else 0, ends[number]
        if _has_unknown(classes, begin, end):
            scores[number] = np.nan
            continue
        before, after = _shared_start(classes, len(first), begin, end), 0
        while before + after < min(len(first), end - begin) and classes[end - 1 - after] == first[-1 - after]:
            after += 1
        for time in range(frames + 1):
            row[0, time], row[1, time] = forward[before, 0, time], forward[before, 1, time]
        for place in range(begin + before, end - after):
            _extend(row, chances, classes[place], place > begin and classes[place] == classes[place - 1], False)
        chance = row[0, frames] + row[1, frames]
        if after:
            is_doubled = end - after > begin and classes[end - after] == classes[end - after - 1]
            chance = 0.0
            for time in range(frames):
                chance += (row[0, time] + (0.0 if is_doubled else row[1, time])) * backward[after, 1, frames - time]
        scores[number] = min(0.0, np.log(chance))
        if chance < LEAST_SAFE_CHANCE:
            scores[number] = log_likelihood(chances, classes[begin:end])
    return scores


@threaded_kernel
def _by_language(prior: TextPrior, classes: Classes, ends: Classes) -> Chances:
    """Each text goes on from the state in which it parts from the text before it."""
    longest, sources = 0, len(prior.shares)
    for number in range(len(ends)):
        longest = max(longest, ends[number] - (ends[number - 1] if number else 0))
    places, beliefs = np.empty((longest + 2, sources), np.int64), np.empty((longest + 2, sources))
    scores, totals = np.empty(len(ends)), np.zeros(longest + 2)
    _walk_texts(prior, classes, ends, places, beliefs, totals, scores)
    return scores


@inner_kernel
def _walk_texts(
    prior: TextPrior,
    classes: Classes,
    ends: Classes,
    places: Classes,
    beliefs: Chances,
    totals: Chances,
    scores: Chances,
) -> None:
    start(prior, places[0], beliefs[0])
    last_begin = last_length = 0
    for number in range(len(ends)):
        begin, end = ends[number - 1] if number else 0, ends[number]
        if _has_unknown(classes, begin, end):
            scores[number] = np.nan
            continue
        length, shared = end - begin, 0
        while shared < min(length, last_length) and classes[begin + shared] == classes[last_begin + shared]:
            shared += 1
        for done in range(shared, length + 1):
            for source in range(places.shape[1]):
                places[done + 1, source], beliefs[done + 1, source] = places[done, source], beliefs[done, source]
            following = classes[begin + done] if done < length else END_OF_TEXT
            totals[done + 1] = totals[done] + np.log(advance(prior, places[done + 1], beliefs[done + 1], following))
        scores[number], last_begin, last_length = totals[length + 1], begin, length


@threaded_kernel
def _passes(chances: Chances, text: Classes, is_backward: bool) -> Chances:
    """For each count of characters and of frames, the chance of being in a blank [0] and in a letter [1]."""
    frames, last = len(chances), BLANK
    passes, row = np.empty((len(text) + 1, 2, frames + 1)), np.zeros((2, frames + 1))
    row[0, 0] = 1.0
    for time in range(frames):
        row[0, time + 1] = row[0, time] * chances[frames - 1 - time if is_backward else time, BLANK]
    for done in range(len(text) + 1):
        for time in range(frames + 1):
            passes[done, 0, time], passes[done, 1, time] = row[0, time], row[1, time]
        if done < len(text):
            number = max(text[-1 - done if is_backward else done], BLANK)  # No text shares an unknown character.
            _extend(row, chances, number, number == last, is_backward)
            last = number
    return passes


@inner_kernel
def _extend(row: Chances, chances: Chances, number: int, is_doubled: bool, is_backward: bool) -> None:
    """Turn a row of a pass into that of a text with one more character."""
    frames, in_blank, in_letter = len(chances), 0.0, 0.0
    for time in range(frames):
        frame = frames - 1 - time if is_backward else time
        arriving = row[0, time] + (0.0 if is_doubled else row[1, time])
        row[0, time], row[1, time] = in_blank, in_letter
        in_blank = (in_blank + in_letter) * chances[frame, BLANK]
        in_letter = (in_letter + arriving) * chances[frame, number]
    row[0, frames], row[1, frames] = in_blank, in_letter


@inner_kernel
def _shared_start(classes: Classes, first_length: int, begin: int, end: int) -> int:
    shared = 0
    while shared < min(first_length, end - begin) and classes[begin + shared] == classes[shared]:
        shared += 1
    return shared


@inner_kernel
def _has_unknown(classes: Classes, begin: int, end: int) -> bool:
    least = 0
    for place in range(begin, end):
        least = min(least, classes[place])
    return least < 0
