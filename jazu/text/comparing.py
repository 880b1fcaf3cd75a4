"""The form in which texts are compared, and how far one is from another.

Every command's help loads this for `normalise`, so RapidFuzz is imported only where it is used.
"""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass


def normalise(text: str) -> str:
    """Return the form in which texts are compared: NFC, trimmed, with single spaces."""
    return " ".join(unicodedata.normalize("NFC", text).split())


def similarity(first: str, second: str) -> float:
    """Return 1 minus the edit distance over the longer length: 1 for equal texts, 0 for unrelated ones."""
    from rapidfuzz.distance import Levenshtein

    return Levenshtein.normalized_similarity(normalise(first), normalise(second))


@dataclass(frozen=True)
class ErrorRates:
    """Edits for each true character (cer) and word (wer), and the share of samples with any error (ser)."""

    samples: int
    cer: float
    wer: float
    ser: float


def error_rates(truths_and_readings: Iterable[tuple[str, str]]) -> ErrorRates:
    """Pool the edits over all samples, so that a long word weighs more than a short one."""
    from rapidfuzz.distance import Levenshtein

    pairs = [(normalise(truth), normalise(reading)) for truth, reading in truths_and_readings]
    character_edits = sum(Levenshtein.distance(truth, reading) for truth, reading in pairs)
    word_edits = sum(Levenshtein.distance(truth.split(), reading.split()) for truth, reading in pairs)
    return ErrorRates(
        samples=len(pairs),
        cer=character_edits / max(1, sum(len(truth) for truth, _ in pairs)),
        wer=word_edits / max(1, sum(len(truth.split()) for truth, _ in pairs)),
        ser=sum(truth != reading for truth, reading in pairs) / max(1, len(pairs)),
    )
