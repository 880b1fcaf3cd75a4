"""What `ctc` does, compiled, and on probabilities instead of their logarithms."""

import numpy as np
from numpy.typing import NDArray

from jazu.kernels import inner_kernel, threaded_kernel
from jazu.recognizer.decoding.ctc import BLANK, LogProbabilities
from jazu.recognizer.language.text_prior import END_OF_TEXT, TextPrior, advance, start

Chances = NDArray[np.float64]
Classes = NDArray[np.int64]


@threaded_kernel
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


@threaded_kernel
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


@threaded_kernel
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


# Below this, parts of a sum may have underflowed, and the text gets the slower pass that rescales each frame.
LEAST_SAFE_CHANCE = 1e-250


@threaded_kernel
def by_ink(chances: Chances, classes: Classes, ends: Classes) -> Chances:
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
def by_language(prior: TextPrior, classes: Classes, ends: Classes) -> Chances:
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
