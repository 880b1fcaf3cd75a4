"""Prefix beam search (Hannun et al., 2014), compiled. It sums over the frame sequences that spell one text."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jazu.recognizer.decoding.ctc import BLANK, LogProbabilities
from jazu.recognizer.kernels import inner_kernel, kernel
from jazu.recognizer.language.text_prior import END_OF_TEXT, TextPrior, advance, start
from jazu.recognizer.language.text_shapes import DIGIT

# A class this much less likely than its frame's best is not tried there, and a text this far behind is dropped.
LEAST_CLASS_RATIO = 3e-4
LEAST_TEXT_RATIO = 1e-5
_HASH_FACTOR = 6364136223846793005

Chances = NDArray[np.float64]
Classes = NDArray[np.int64]

_PREFIX = np.dtype(
    [
        ("in_blank", "f8"),  # its weighted probability if the last frame was a blank
        ("in_letter", "f8"),  # and if it was not
        ("factor", "f8"),  # what the language made of its last character
        ("last", "i8"),  # that character's class
        ("step", "i8"),  # and its row of the trail
        ("hash", "i8"),  # of its classes, which tells it from the others
        ("parent_hash", "i8"),
    ]
)


class _Beam(NamedTuple):
    prefixes: NDArray[np.void]
    places: NDArray[np.int64]
    beliefs: Chances


@kernel
def softened(frames: LogProbabilities, kept: Classes, temperature: float) -> tuple[Chances, float]:
    """Return the kept classes' probabilities among themselves, and what the best path loses by keeping to them."""
    chances, loss = np.zeros((len(frames), len(kept))), 0.0
    for time in range(len(frames)):
        best = best_of_all = -np.inf
        for number in kept:
            best = max(best, frames[time, number])
        for value in frames[time]:
            best_of_all = max(best_of_all, value)
        total = 0.0
        for index, number in enumerate(kept):
            gap = (frames[time, number] - best) / temperature
            chances[time, index] = np.exp(gap) if gap > -14 else 1e-7  # Most classes are too unlikely to matter.
            total += chances[time, index]
        for index in range(len(kept)):
            chances[time, index] /= total
        loss += best_of_all - best
    return chances, loss


@kernel
def greedy(chances: Chances) -> Classes:
    classes, count, previous = np.empty(len(chances), np.int64), 0, BLANK
    for time in range(len(chances)):
        best = BLANK
        for number in range(chances.shape[1]):
            if chances[time, number] > chances[time, best]:
                best = number
        if best not in (BLANK, previous):
            classes[count] = best
            count += 1
        previous = best
    return classes[:count]


@kernel
def log_likelihood(chances: Chances, classes: Classes) -> float:
    """The forward pass, for a text that fits the frames."""
    in_blank, in_letter, log_scale = np.zeros(len(classes) + 1), np.zeros(len(classes) + 1), 0.0
    in_blank[0] = 1.0
    for time in range(len(chances)):
        total = 0.0
        for done in range(len(classes), -1, -1):
            in_blank[done] = (in_blank[done] + in_letter[done]) * chances[time, BLANK]
            if done:
                is_doubled = done > 1 and classes[done - 1] == classes[done - 2]
                arriving = in_blank[done - 1] + (0.0 if is_doubled else in_letter[done - 1])
                in_letter[done] = (in_letter[done] + arriving) * chances[time, classes[done - 1]]
            total += in_blank[done] + in_letter[done]
        for done in range(len(classes) + 1):
            in_blank[done] /= total
            in_letter[done] /= total
        log_scale += np.log(total)
    return min(0.0, log_scale + np.log(in_blank[-1] + in_letter[-1]))


@kernel
def search(chances: Chances, prior: TextPrior, weight: float, bonus: float, width: int) -> tuple[Classes, Chances]:
    """Return up to `width` texts as rows of classes that end in blanks, and each one's score.

    A score is the log likelihood, plus `weight` times the sum of the log prior and a `bonus` for each letter and digit.
    """
    beam, grown = _empty_beam(width, len(prior.shares)), _empty_beam(width, len(prior.shares))
    trail = np.empty((len(chances) * width + 1, 3), np.int64)  # a class, the row before it, and the length so far
    trail[0, 2] = 0
    beam.prefixes[0]["in_blank"] = 1.0
    start(prior, beam.places[0], beam.beliefs[0])
    tried, is_held = np.empty(chances.shape[1], np.int64), np.zeros((width, chances.shape[1]), np.bool_)
    size, steps, log_scale = 1, 1, 0.0
    for frame in chances:
        _stay(beam, grown, size, frame, is_held)
        size = _grow(beam, grown, size, frame, tried[: _likely(frame, tried)], is_held, prior, weight, bonus)
        size, steps, scale = _keep_best(grown, beam, size, trail, steps)
        log_scale += np.log(scale)
    texts, scores = np.zeros((size, len(chances) + 1), np.int64), np.empty(size)
    for index in range(size):
        ending = advance(prior, beam.places[index], beam.beliefs[index], END_OF_TEXT)
        scores[index] = log_scale + np.log(_total(beam, index)) + weight * np.log(ending)
        step = beam.prefixes[index]["step"]
        while step:
            texts[index, trail[step, 2] - 1] = trail[step, 0]
            step = trail[step, 1]
    return texts, scores


@kernel
def _empty_beam(width: int, sources: int) -> _Beam:
    """It has one row to spare, in which a new prefix is tried."""
    rows = width + 1
    return _Beam(np.zeros(rows, _PREFIX), np.zeros((rows, sources), np.int64), np.zeros((rows, sources)))


@inner_kernel
def _total(beam: _Beam, index: int) -> float:
    return beam.prefixes[index]["in_blank"] + beam.prefixes[index]["in_letter"]


@inner_kernel
def _arriving(beam: _Beam, index: int, number: int) -> float:
    """A doubled letter needs a blank between its halves."""
    return beam.prefixes[index]["in_blank"] if beam.prefixes[index]["last"] == number else _total(beam, index)


@inner_kernel
def _copy(beam: _Beam, index: int, target: _Beam, row: int) -> None:
    target.prefixes[row] = beam.prefixes[index]
    for source in range(beam.places.shape[1]):
        target.places[row, source] = beam.places[index, source]
        target.beliefs[row, source] = beam.beliefs[index, source]


@inner_kernel
def _likely(frame: Chances, tried: Classes) -> int:
    best, count = 0.0, 0
    for chance in frame:
        best = max(best, chance)
    for number in range(BLANK + 1, len(frame)):
        if frame[number] >= LEAST_CLASS_RATIO * best:
            tried[count] = number
            count += 1
    return count


@inner_kernel
def _stay(beam: _Beam, grown: _Beam, size: int, frame: Chances, is_held: NDArray[np.bool_]) -> None:
    """Carry each prefix through the frame. One whose parent is in the beam also takes what arrives from there."""
    for index in range(size):
        _copy(beam, index, grown, index)
        old, new = beam.prefixes[index], grown.prefixes[index]
        new["in_blank"], new["in_letter"] = _total(beam, index) * frame[BLANK], old["in_letter"] * frame[old["last"]]
        for parent in range(size):
            if old["step"] and beam.prefixes[parent]["hash"] == old["parent_hash"]:
                new["in_letter"] += _arriving(beam, parent, old["last"]) * frame[old["last"]] * old["factor"]
                is_held[parent, old["last"]] = True


@inner_kernel
def _grow(
    beam: _Beam,
    grown: _Beam,
    size: int,
    frame: Chances,
    tried: Classes,
    is_held: NDArray[np.bool_],
    prior: TextPrior,
    weight: float,
    bonus: float,
) -> int:
    """Add each prefix with one more character, in place of the weakest once the beam is full."""
    spare, count, most_reward = len(grown.prefixes) - 1, size, np.exp(weight * bonus)
    weakest, least = _weakest(grown, count)
    for index in range(size):
        for number in tried:
            ink = _arriving(beam, index, number) * frame[number]
            reward = most_reward if prior.kinds[number] <= DIGIT else 1.0
            if is_held[index, number] or ink * reward <= least:
                continue
            _copy(beam, index, grown, spare)
            factor = reward * advance(prior, grown.places[spare], grown.beliefs[spare], number) ** weight
            if ink * factor > least:
                new = grown.prefixes[spare]
                new["in_blank"], new["in_letter"], new["factor"], new["last"] = 0.0, ink * factor, factor, number
                new["parent_hash"], new["hash"] = new["hash"], (new["hash"] + number) * _HASH_FACTOR ^ new["hash"] >> 29
                new["step"] = -1 - new["step"]  # Only a prefix that outlasts the frame gets a row of the trail.
                _copy(grown, spare, grown, count if count < spare else weakest)
                count = min(count + 1, spare)
                weakest, least = _weakest(grown, count)
    for index in range(size):
        for parent in range(size):
            is_held[parent, beam.prefixes[index]["last"]] = False
    return count


@inner_kernel
def _weakest(beam: _Beam, size: int) -> tuple[int, float]:
    """Return the weakest prefix, and what a new one must exceed."""
    weakest, least, best = 0, np.inf, 0.0
    for index in range(size):
        total = _total(beam, index)
        best = max(best, total)
        if total < least:
            weakest, least = index, total
    return weakest, max(LEAST_TEXT_RATIO * best, least if size == len(beam.prefixes) - 1 else 0.0)


@inner_kernel
def _keep_best(grown: _Beam, beam: _Beam, size: int, trail: Classes, steps: int) -> tuple[int, int, float]:
    """Dividing by the best keeps a long text from underflowing."""
    best, count = 0.0, 0
    for index in range(size):
        best = max(best, _total(grown, index))
    for index in range(size):
        if _total(grown, index) < LEAST_TEXT_RATIO * best:
            continue
        _copy(grown, index, beam, count)
        prefix = beam.prefixes[count]
        prefix["in_blank"] /= best
        prefix["in_letter"] /= best
        if prefix["step"] < 0:
            before = -1 - prefix["step"]
            trail[steps, 0], trail[steps, 1], trail[steps, 2] = prefix["last"], before, trail[before, 2] + 1
            prefix["step"] = steps
            steps += 1
        count += 1
    return count, steps, best
