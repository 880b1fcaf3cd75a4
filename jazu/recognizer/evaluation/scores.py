"""Error rates with bootstrap intervals, how far the confidence can be believed, and what each character is read as."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein

BOOTSTRAP_ROUNDS = 1000
INTERVAL_QUANTILES = (0.025, 0.975)
CONFIDENCE_BINS = 10

NOTHING = ""

Confusions = Counter[tuple[str, str]]
"""Counts of (true character, character read), with NOTHING for the missing side of a drop or an addition."""


@dataclass(frozen=True)
class ScoredReading:
    """One crop's normalised label and reading."""

    image: str
    label: str
    text: str
    confidence: float

    @property
    def edits(self) -> int:
        return Levenshtein.distance(self.label, self.text)


@dataclass(frozen=True)
class Rate:
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Evaluation:
    crops: int
    cer: Rate
    wer: Rate
    ser: Rate
    calibration_error: float


def score(results: Sequence[ScoredReading]) -> Evaluation:
    word_edits = [Levenshtein.distance(result.label.split(), result.text.split()) for result in results]
    wrong = [result.label != result.text for result in results]
    return Evaluation(
        crops=len(results),
        cer=_rate([result.edits for result in results], [len(result.label) for result in results]),
        wer=_rate(word_edits, [len(result.label.split()) for result in results]),
        ser=_rate(wrong, [1] * len(results)),
        calibration_error=_calibration_error(np.array([result.confidence for result in results]), ~np.array(wrong)),
    )


def rate_fields(scores: Evaluation) -> dict[str, object]:
    """The rates and their intervals, as `--json` names them."""
    rates = {"cer": scores.cer, "wer": scores.wer, "ser": scores.ser}
    intervals = {f"{name}_interval": [rate.low, rate.high] for name, rate in rates.items()}
    return {**{name: rate.value for name, rate in rates.items()}, **intervals}


def worst(results: Sequence[ScoredReading], count: int) -> list[ScoredReading]:
    """The most wrong first, and of those the most confident, which often point to a wrong label."""
    misread = [result for result in results if result.edits]
    return sorted(misread, key=lambda r: (-r.edits / max(len(r.label), len(r.text)), -r.confidence))[:count]


def _rate(errors: Sequence[int], lengths: Sequence[int]) -> Rate:
    """Whole crops are drawn again, as the errors within one word go together."""
    table = np.array([errors, lengths])
    random = np.random.default_rng(0)
    totals = np.array([random.choice(table, len(errors), axis=1).sum(axis=1) for _ in range(BOOTSTRAP_ROUNDS)])
    low, high = np.quantile(totals[:, 0] / np.maximum(totals[:, 1], 1), INTERVAL_QUANTILES)
    return Rate(sum(errors) / max(sum(lengths), 1), float(low), float(high))


def _calibration_error(confidences: NDArray[np.float64], right: NDArray[np.bool_]) -> float:
    """The mean gap between confidence and the share that is right, among crops of like confidence."""
    bins = np.minimum((confidences * CONFIDENCE_BINS).astype(int), CONFIDENCE_BINS - 1)
    return float(np.abs(np.bincount(bins, weights=confidences - right)).sum() / len(right))


@dataclass(frozen=True)
class CharacterScore:
    character: str
    count: int
    precision: float
    recall: float
    specificity: float
    f1: float
    most_often_read_as: str | None  # among its errors


def visible(character: str) -> str:
    return {NOTHING: "∅", " ": "␣"}.get(character, character if character.isprintable() else ascii(character))


def count_confusions(results: Iterable[ScoredReading]) -> Confusions:
    confusions: Confusions = Counter()
    for result in results:
        for block in Levenshtein.opcodes(result.label, result.text):
            true, read = result.label[block.src_start : block.src_end], result.text[block.dest_start : block.dest_end]
            confusions.update(zip_longest(true, read, fillvalue=NOTHING))
    return confusions


def score_characters(confusions: Confusions) -> list[CharacterScore]:
    """The most common character first."""
    characters = {character for pair in confusions for character in pair} - {NOTHING}
    scores = [_score(character, confusions) for character in characters]
    return sorted(scores, key=lambda score: (-score.count, score.character))


def _score(character: str, confusions: Confusions) -> CharacterScore:
    right = confusions[character, character]
    misreadings = Counter({read: n for (true, read), n in confusions.items() if true == character != read})
    invented = sum(n for (true, read), n in confusions.items() if read == character != true)
    count = right + misreadings.total()
    return CharacterScore(
        character=character,
        count=count,
        precision=right / max(right + invented, 1),
        recall=right / max(count, 1),
        specificity=1 - invented / max(confusions.total() - count, 1),
        f1=2 * right / max(count + right + invented, 1),
        most_often_read_as=misreadings.most_common(1)[0][0] if misreadings else None,
    )
