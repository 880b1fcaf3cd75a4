"""What is usual among a campaign's volunteers. The defaults hold until its own answers show otherwise."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from rapidfuzz.distance import Levenshtein

ONE_LETTER_SLIPS = 100  # how many different ones are likely for a word
LONGER_SLIP_FALL_OFF = 5  # a slip of n edits is n to this power less likely than one of a single edit


@dataclass(frozen=True)
class Crowd:
    special_share: float = 0.0  # of all answers, those with a special letter
    # What is assumed of a newcomer.
    slips: float = 0.07
    junk: float = 0.02
    capitalising_phones: float = 0.35
    without_layout: float = 0.1
    # Of the crops.
    hard_crops: float = 0.15
    capital_starts: float = 0.15
    # For a written letter and then a typed one: how many times as common that mistake is as the average one.
    confusions: Mapping[str, float] = field(default_factory=dict, hash=False)

    def slip_chance(self, written: str, typed: str) -> float:
        """Given that `written` is mistaken for something, the chance that it is for `typed`."""
        chance, pair = _usual_slip(written, typed)
        return self.confusions[pair] / ONE_LETTER_SLIPS if pair in self.confusions else chance


@lru_cache(256)  # Weighing one crop asks about the same few texts over and over.
def _usual_slip(written: str, typed: str) -> tuple[float, str]:
    """Its chance, and the two letters that it confuses, if any."""
    edits = Levenshtein.distance(written, typed)
    chance = 1 / (ONE_LETTER_SLIPS * float(edits) ** LONGER_SLIP_FALL_OFF) if edits else 0.0
    return chance, (edits == 1 and confused_pair(written, typed)) or ""


def confused_pair(written: str, typed: str) -> str | None:
    """The two letters, if one in place of the other is all that differs."""
    pairs = [one + other for one, other in zip(written, typed, strict=False) if one != other]
    return pairs[0] if len(pairs) == 1 and len(written) == len(typed) else None
