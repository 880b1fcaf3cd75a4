"""Which of a model's own readings are good enough to train on."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence

from jazu.recognizer.decoding.language_decoder import Decoded
from jazu.recognizer.inference.logits import Reading

# Below this a crop is more likely a formula, a stamp or a bad cut than a hard word.
LEAST_CONFIDENCE = 0.02
# Readings are ranked among those of their own length, up to this one.
LONG_TEXT_CHARACTERS = 12
# Each character keeps this much of the share, among the readings that hold it.
CHARACTER_SHARE = 0.6
# A rare character is often a misreading, so it brings in no reading below this.
LEAST_CONFIDENCE_FOR_A_CHARACTER = 0.15
# A text that is read n times is kept at most this factor times the root of n.
REPEAT_FACTOR = 2.0
LEAST_SCRIPT_SHARE = 0.2


def in_common_scripts(decoded: Sequence[Decoded]) -> list[Reading]:
    """A reading in a rare script is left empty. It is often a misreading, and learning it would bring more."""
    counts = Counter(found.script.name for found in decoded)
    common = {name for name, count in counts.items() if count >= LEAST_SCRIPT_SHARE * len(decoded)}
    return [Reading(found.text if found.script.name in common else "", found.confidence) for found in decoded]


def choose_pseudo_labels(readings: Sequence[Reading], share: float) -> list[int]:
    """Return the places of about that share of the readings, the surest first.

    By confidence alone, short and common words would crowd out the rest, and the model would unlearn long words, rare
    letters, capitals and punctuation.
    """
    usable = (place for place, reading in enumerate(readings) if reading.text)
    ranked = sorted(usable, key=lambda place: -readings[place].confidence)
    by_length = _groups((min(len(readings[place].text), LONG_TEXT_CHARACTERS), place) for place in ranked)
    by_character = _groups((character, place) for place in ranked for character in set(readings[place].text))
    by_text = _groups((readings[place].text, place) for place in ranked)

    def best(groups: list[list[int]], kept: float, least_confidence: float) -> set[int]:
        firsts = (place for group in groups for place in group[: math.ceil(kept * len(group))])
        return {place for place in firsts if readings[place].confidence >= least_confidence}

    chosen = best(by_length, share, LEAST_CONFIDENCE)
    chosen |= best(by_character, CHARACTER_SHARE * share, LEAST_CONFIDENCE_FOR_A_CHARACTER)
    repeats = {place for group in by_text for place in group[math.ceil(REPEAT_FACTOR * math.sqrt(len(group))) :]}
    return [place for place in ranked if place in chosen and place not in repeats]


def _groups(members: Iterable[tuple[Hashable, int]]) -> list[list[int]]:
    groups = defaultdict(list)
    for key, place in members:
        groups[key].append(place)
    return list(groups.values())
