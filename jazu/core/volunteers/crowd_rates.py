"""Learns what is usual in a campaign from its volunteers' records and its newest labels."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from jazu.core.volunteers.crowd import Crowd, confused_pair
from jazu.core.volunteers.reputation import Record, habits_of
from jazu.text.alphabets import Alphabet

# Each default counts as so many observations.
PRIOR_VOLUNTEERS = 4
PRIOR_LABELS = 20
PRIOR_CROPS_FOR_HARDNESS = 200
# A hard crop comes to light when two volunteers share its misreading and others mend it. About this share of them do.
HARD_CROPS_SEEN = 0.15
HARD_CROP_RANGE = (0.05, 0.4)
LIKELY_MISTAKES_FOR_A_LETTER = 20
MOST_CAPITAL_STARTS = 0.98


class Settled(NamedTuple):
    label: str
    answers: Sequence[str]


def learn_crowd(records: Sequence[Record], crops: Sequence[Settled], alphabet: Alphabet, special_share: float) -> Crowd:
    usual, small = Crowd(), alphabet.with_small_start
    capitals = _mean((small(crop.label) != crop.label for crop in crops), usual.capital_starts, PRIOR_LABELS)
    so_far = Crowd(special_share, capital_starts=min(capitals, MOST_CAPITAL_STARTS))
    habits = [habits_of(record, so_far) for record in records if record.sent]
    mistakes = [(small(crop.label), _mistakes(crop, alphabet)) for crop in crops]
    shared = (max(texts.values(), default=0) > 1 for _, texts in mistakes)
    hard = _mean((seen / HARD_CROPS_SEEN for seen in shared), usual.hard_crops, PRIOR_CROPS_FOR_HARDNESS)
    return Crowd(
        slips=_mean((one.slips for one in habits), usual.slips, PRIOR_VOLUNTEERS),
        junk=_mean((one.junk for one in habits), usual.junk, PRIOR_VOLUNTEERS),
        capitalising_phones=_mean((one.capitalises for one in habits), usual.capitalising_phones, PRIOR_VOLUNTEERS),
        without_layout=_mean((one.lacks_layout for one in habits), usual.without_layout, PRIOR_VOLUNTEERS),
        hard_crops=min(max(hard, HARD_CROP_RANGE[0]), HARD_CROP_RANGE[1]),
        capital_starts=so_far.capital_starts,
        confusions=_confusions(confused_pair(label, text) for label, texts in mistakes for text in texts),
    )


def _mistakes(crop: Settled, alphabet: Alphabet) -> Counter[str]:
    """Those that neither a phone's capital nor a missing layout explains."""
    label, texts = alphabet.with_small_start(crop.label), map(alphabet.with_small_start, crop.answers)
    return Counter(text for text in texts if text != label and not alphabet.is_typed_without_layout(text, label))


def _confusions(pairs: Iterable[str | None]) -> dict[str, float]:
    counts = Counter(filter(None, pairs))
    of_letter = Counter(pair[0] for pair in counts.elements())
    factors = {pair: count / (of_letter[pair[0]] / LIKELY_MISTAKES_FOR_A_LETTER + 1) for pair, count in counts.items()}
    return {pair: round(factor, 2) for pair, factor in factors.items() if factor > 1}


def _mean(values: Iterable[float], usual: float, weight: float) -> float:
    seen = list(values)
    return (sum(seen) + usual * weight) / (len(seen) + weight)
