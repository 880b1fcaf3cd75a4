"""Beam search, over the ink alone or with a text prior. `language_decoder` chooses the prior and its weight.

For CTC it is prefix beam search (Hannun et al., 2014), compiled, which sums over the frame sequences that spell one
text. Every prefix that was ever tried stays in a tree, so the language is asked about it only once.
"""

import heapq
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from jazu.kernels import inner_kernel, threaded_kernel
from jazu.recognizer.decoding.ctc import BLANK, LogProbabilities
from jazu.recognizer.decoding.ctc_kernels import Chances, Classes
from jazu.recognizer.decoding.settings import DEFAULT_WIDTH
from jazu.recognizer.inference.logits import END_OF_TEXT, AttentionLogits, Logits, Reading
from jazu.recognizer.language.spelling_model import automaton_of, train_spelling
from jazu.recognizer.language.text_prior import TextPrior, advance, start, text_prior
from jazu.recognizer.language.text_shapes import HYPHEN, LINE_BREAK_CHANCE

# A class this much less likely than its frame's best is not tried there, and a text this far behind is dropped.
LEAST_CLASS_RATIO = 1e-3
LEAST_TEXT_RATIO = 1e-5
# Once the beam is full, a prefix is tried only if a perfect letter would put it this far above the last weakest one,
# or this near to the best.
FULL_BEAM_MARGIN = 2.0
ALWAYS_TRIED_RATIO = 0.02
# The tree has room for so many prefixes for each frame and each place in the beam.
TREE_ROOM = 16
_ROOT = _NO_PREFIX = 0

_PREFIX = np.dtype(
    [
        ("in_blank", "f8"),  # its weighted probability if this frame is a blank
        ("in_letter", "f8"),  # and if it is not
        ("factor", "f8"),  # what the language made of its last character
        ("time", "i4"),  # the last frame that reached it
        ("last", "i4"),  # the class of its last character
        ("length", "i4"),
        ("parent", "i4"),
        ("first_child", "i4"),
        ("next_sibling", "i4"),
    ]
)
Tree = NDArray[np.void]

# An attention decoder's class is not tried if it is less likely than this, nor its text if it is this far behind.
MIN_LOG_PROBABILITY = -9.0

Prefix = tuple[int, ...]


@dataclass(frozen=True)
class BeamSearch:
    width: int = DEFAULT_WIDTH

    def read(self, logits: Logits) -> Reading:
        if isinstance(logits, AttentionLogits):
            texts = written_texts(logits, self.width)
            return logits.reading_of(max(texts, key=texts.__getitem__))
        return logits.reading_of(self.best(logits.frames, logits.alphabet))

    def best(self, frames: LogProbabilities, alphabet: str) -> Prefix:
        texts, scores = search(np.exp(frames), _unweighted_prior(alphabet), 0.0, 0.0, self.width)
        return tuple(np.trim_zeros(texts[scores.argmax()], "b").tolist())


@lru_cache(8)
def _unweighted_prior(alphabet: str) -> TextPrior:
    return text_prior(alphabet, str.lower, automaton_of([train_spelling({})]), automaton_of([]), np.array([0.0, 1.0]))


def written_texts(logits: AttentionLogits, width: int) -> dict[Prefix, float]:
    """The likeliest texts of a decoder that writes one character at a time, with their log likelihoods."""
    beams: dict[Prefix, float] = {(): 0.0}
    ended: dict[Prefix, float] = {}
    for _ in range(logits.most_characters + 1):
        grown = {}
        for (prefix, score), following in zip(beams.items(), logits.following(list(beams)), strict=True):
            ended[prefix] = score + following[END_OF_TEXT]
            for number in (np.flatnonzero(following[1:] >= MIN_LOG_PROBABILITY) + 1).tolist():
                grown[*prefix, number] = score + following[number]
        hopeless = max(ended.values()) + MIN_LOG_PROBABILITY
        kept = heapq.nlargest(width, grown, key=grown.__getitem__)
        if not (beams := {prefix: grown[prefix] for prefix in kept if grown[prefix] > hopeless}):
            break
    return ended


@threaded_kernel
def search(chances: Chances, prior: TextPrior, weight: float, bonus: float, width: int) -> tuple[Classes, Chances]:
    """Return up to `width` texts as rows of classes that end in blanks, and each one's score.

    A score is the log likelihood, plus `weight` times the sum of the log prior and a `bonus` for each character.
    """
    rows, sources = 1 + TREE_ROOM * width * len(chances), len(prior.shares)
    tree, places, beliefs = np.empty(rows, _PREFIX), np.empty((rows, sources), np.int64), np.empty((rows, sources))
    beam, totals, in_blank, in_letter = np.empty(width, np.int64), np.empty(width), np.empty(width), np.empty(width)
    reached, tried = np.empty(width * chances.shape[1], np.int64), np.empty(chances.shape[1], np.int64)
    _plant(tree, _ROOT, _NO_PREFIX, BLANK, 1.0)
    start(prior, places[_ROOT], beliefs[_ROOT])
    beam[0], in_blank[0], in_letter[0] = _ROOT, 1.0, 0.0
    size, planted, log_scale, least_ratio, reward = 1, 1, 0.0, LEAST_TEXT_RATIO, np.exp(weight * bonus)
    most_factors = prior.next_kind**weight
    most_factors[:, HYPHEN] = (prior.next_kind[:, HYPHEN] + LINE_BREAK_CHANCE) ** weight
    for time in range(len(chances)):
        frame, count, best, last_row = chances[time], size, 0.0, 1 + TREE_ROOM * width * (time + 1)
        for index in range(size):
            prefix, reached[index] = tree[beam[index]], beam[index]
            prefix["in_blank"] = (in_blank[index] + in_letter[index]) * frame[BLANK]
            prefix["in_letter"], prefix["time"] = in_letter[index] * frame[prefix["last"]], time
            best = max(best, prefix["in_blank"] + prefix["in_letter"])
        likely = _likeliest_classes(frame, tried)
        for index in range(size):
            parent = beam[index]
            for number in tried[:likely]:
                ink = (in_blank[index] + in_letter[index]) * frame[number]
                if ink * reward < least_ratio * best:
                    break
                if number == tree[parent]["last"]:  # A doubled letter needs a blank between its halves.
                    ink = in_blank[index] * frame[number]
                row = _child(tree, parent, number)
                if row == _NO_PREFIX:
                    most_factor = reward * most_factors[places[parent, -1], prior.kinds[number]]
                    if planted == last_row or ink * most_factor < least_ratio * best:
                        continue
                    row, planted = planted, planted + 1
                    for source in range(sources):
                        places[row, source], beliefs[row, source] = places[parent, source], beliefs[parent, source]
                    chance = advance(prior, places[row], beliefs[row], number)
                    _plant(tree, row, parent, number, reward * chance**weight)
                child = tree[row]
                if child["time"] != time:
                    child["in_blank"], child["in_letter"], child["time"] = 0.0, 0.0, time
                    reached[count], count = row, count + 1
                child["in_letter"] += ink * child["factor"]
                best = max(best, child["in_blank"] + child["in_letter"])
        size = _keep_best(tree, reached[:count], LEAST_TEXT_RATIO * best, beam, totals)
        for index in range(size):  # Dividing by the best keeps a long text from underflowing.
            prefix = tree[beam[index]]
            in_blank[index], in_letter[index] = prefix["in_blank"] / best, prefix["in_letter"] / best
        log_scale += np.log(best)
        weakest = min(FULL_BEAM_MARGIN * totals[size - 1] / best, ALWAYS_TRIED_RATIO)
        least_ratio = weakest if size == width else LEAST_TEXT_RATIO
    texts, scores = np.zeros((size, len(chances) + 1), np.int64), np.empty(size)
    for index in range(size):
        ending = advance(prior, places[beam[index]], beliefs[beam[index]], END_OF_TEXT)
        scores[index] = log_scale + np.log(in_blank[index] + in_letter[index]) + weight * np.log(ending)
        _spell_out(tree, beam[index], texts[index])
    return texts, scores


@inner_kernel
def _plant(tree: Tree, row: int, parent: int, number: int, factor: float) -> None:
    new = tree[row]
    new["factor"], new["time"], new["last"], new["length"] = factor, -1, number, 0
    new["parent"], new["first_child"] = parent, _NO_PREFIX
    if row != _ROOT:
        new["length"], new["next_sibling"] = tree[parent]["length"] + 1, tree[parent]["first_child"]
        tree[parent]["first_child"] = row


@inner_kernel
def _child(tree: Tree, parent: int, number: int) -> int:
    row = tree[parent]["first_child"]
    while row != _NO_PREFIX and tree[row]["last"] != number:
        row = tree[row]["next_sibling"]
    return row


@inner_kernel
def _likeliest_classes(frame: Chances, tried: Classes) -> int:
    """Fill `tried` with the likeliest first, and return their count."""
    best, count = 0.0, 0
    for chance in frame:
        best = max(best, chance)
    for number in range(BLANK + 1, len(frame)):
        if frame[number] >= LEAST_CLASS_RATIO * best:
            place, count = count, count + 1
            while place and frame[tried[place - 1]] < frame[number]:
                tried[place], place = tried[place - 1], place - 1
            tried[place] = number
    return count


@inner_kernel
def _keep_best(tree: Tree, reached: Classes, least: float, beam: Classes, totals: Chances) -> int:
    """Fill the beam with the best first, and return its size."""
    size = 0
    for row in reached:
        total = tree[row]["in_blank"] + tree[row]["in_letter"]
        if total < least or (size == len(beam) and total <= totals[size - 1]):
            continue
        size = min(size + 1, len(beam))
        place = size - 1
        while place and totals[place - 1] < total:
            beam[place], totals[place], place = beam[place - 1], totals[place - 1], place - 1
        beam[place], totals[place] = row, total
    return size


@inner_kernel
def _spell_out(tree: Tree, row: int, classes: Classes) -> None:
    while row != _ROOT:
        classes[tree[row]["length"] - 1] = tree[row]["last"]
        row = tree[row]["parent"]
