"""Which untouched crop comes next? The lowest position does.

A position is the time of ingest plus a random delay, so that a page is never read through. A crop that would
teach the model more gets less of a delay. No delay is longer than a week, so no crop starves.
"""

from collections.abc import Mapping

LONGEST_DELAY_SECONDS = 7 * 24 * 3600
# The most useful crop is this many times as likely to come next as the least useful.
MOST_FAVOUR = 5
ENOUGH_OF_A_LETTER = 200


def delay_share(reading: str, confidence: float, letter_counts: Mapping[str, int]) -> float:
    """Return what to multiply a crop's delay by. `letter_counts` is over the accepted labels."""
    rarest = min((letter_counts.get(letter, 0) for letter in reading if letter.isalpha()), default=ENOUGH_OF_A_LETTER)
    rarity = max(0.0, 1 - rarest / ENOUGH_OF_A_LETTER)
    # A crop in which the model sees no letter is more likely a blot than a lesson.
    usefulness = max(1 - confidence, rarity) if any(map(str.isalpha, reading)) else 0.0
    return 1 / (1 + (MOST_FAVOUR - 1) * usefulness)
