"""Which character is read as which."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import zip_longest

from rapidfuzz.distance import Levenshtein

from jazu.recognizer.evaluation.scores import Result

NOTHING = ""

Confusions = Counter[tuple[str, str]]
"""Counts of (true character, character read), with NOTHING for the missing side of a drop or an addition."""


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


def count_confusions(results: Iterable[Result]) -> Confusions:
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
