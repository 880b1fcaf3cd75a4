"""With no labels to test on, may a new model replace the one in use?

Only if it spells crops that neither trained on clearly better. That alone would reward a model that has collapsed into
a few well-spelt words, so it must also keep the length, the variety, the letters and the sure readings of the old one.
"""

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import NamedTuple

from jazu.text.comparing import error_rates

FEWEST_CROPS = 20
# The new model's share of what the old one's readings have.
LENGTH_RANGE = (0.9, 1.25)
LEAST_VARIETY = 0.75
LEAST_KEPT_OF_A_LETTER = 0.25
# A letter that the old model reads less often than this may be its own mistake.
COMMON_LETTER_COUNT = 8
SURE_SHARE = 1 / 3
MOST_CHANGE_OF_SURE_READINGS = 0.2  # edits for each character
LEAST_GAIN_STANDARD_ERRORS = 2.0
# In nats for each character. A common word costs about 1.5.
WORDLIKE_COST = 2.75
NO_WORD_COST = 5.0


class CheckedReading(NamedTuple):
    text: str  # with the spelling model's help
    confidence: float
    ink_cost: float  # what the spelling model charges for the reading by the ink alone, up to `NO_WORD_COST`


class ModelFlaw(StrEnum):
    TOO_FEW_CROPS = "too_few_crops"
    WRONG_LENGTH = "wrong_length"
    LOST_VARIETY = "lost_variety"
    CHANGED_SURE_READINGS = "changed_sure_readings"
    LOST_A_LETTER = "lost_a_letter"
    NO_CLEAR_GAIN = "no_clear_gain"


def flaw_of(new: Sequence[CheckedReading], old: Sequence[CheckedReading]) -> ModelFlaw | None:
    """Both models' readings of the same crops. None lets the new model in."""
    surest_first = sorted((pair for pair in zip(old, new, strict=True) if pair[0].text), key=lambda p: -p[0].confidence)
    if len(surest_first) < FEWEST_CROPS:
        return ModelFlaw.TOO_FEW_CROPS
    if not LENGTH_RANGE[0] <= _letters(new).total() / _letters(old).total() <= LENGTH_RANGE[1]:
        return ModelFlaw.WRONG_LENGTH
    if _variety(new) < LEAST_VARIETY * _variety(old):
        return ModelFlaw.LOST_VARIETY
    sure = surest_first[: math.ceil(SURE_SHARE * len(surest_first))]
    if error_rates((before.text, after.text) for before, after in sure).cer > MOST_CHANGE_OF_SURE_READINGS:
        return ModelFlaw.CHANGED_SURE_READINGS
    had, has = _letters(before for before, _ in sure), _letters(after for _, after in sure)
    if any(n >= COMMON_LETTER_COUNT and has[letter] < LEAST_KEPT_OF_A_LETTER * n for letter, n in had.items()):
        return ModelFlaw.LOST_A_LETTER
    gains = [before.ink_cost - after.ink_cost for before, after in zip(old, new, strict=True)]
    if statistics.fmean(gains) <= LEAST_GAIN_STANDARD_ERRORS * statistics.stdev(gains) / math.sqrt(len(gains)):
        return ModelFlaw.NO_CLEAR_GAIN
    return None


def wordlike_share(readings: Sequence[CheckedReading]) -> float | None:
    """Of the readings by the ink alone, those that are spelt like words."""
    return statistics.fmean(reading.ink_cost <= WORDLIKE_COST for reading in readings) if readings else None


def _letters(readings: Iterable[CheckedReading]) -> Counter[str]:
    return Counter("".join(reading.text for reading in readings))


def _variety(readings: Iterable[CheckedReading]) -> int:
    return len({reading.text for reading in readings})
