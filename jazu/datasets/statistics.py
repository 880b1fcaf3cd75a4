"""The tables of the KOHTD paper, for each split."""

from collections import Counter
from dataclasses import dataclass, field

from jazu.datasets.splits import SPLITS
from jazu.text.alphabets import Alphabet

FEWEST_TO_LEARN = 50  # examples of a letter in the training split
ALL = "all"


@dataclass
class _Part:
    labels: int = 0
    words: Counter[str] = field(default_factory=Counter)
    phrases: Counter[tuple[str, ...]] = field(default_factory=Counter)  # two or three words in a row, within a label


class Statistics:
    def __init__(self) -> None:
        self._parts = {name: _Part() for name in (*SPLITS, ALL)}

    def add(self, text: str, split: str | None) -> None:
        words = text.split()
        phrases = [tuple(words[at : at + n]) for n in (2, 3) for at in range(len(words) - n + 1)]
        for name in (split, ALL) if split else (ALL,):
            part = self._parts[name]
            part.labels += 1
            part.words.update(words)
            part.phrases.update(phrases)

    def characters(self, name: str = ALL) -> Counter[str]:
        """Without spaces."""
        counts: Counter[str] = Counter()
        for word, count in self._parts[name].words.items():
            for character in word:
                counts[character] += count
        return counts

    def figures(self) -> dict[str, dict[str, float | None]]:
        """A word is out of vocabulary if the training split lacks it."""
        known = self._parts["train"].words
        table: dict[str, dict[str, float | None]] = {}
        for name, part in self._parts.items():
            unknown = [count for word, count in part.words.items() if word not in known]
            compared = bool(known and part.words) and name in ("val", "test")
            table[name] = {
                "labels": part.labels,
                "words": part.words.total(),
                "unique_words": len(part.words),
                "characters": self.characters(name).total(),
                "unique_characters": len(self.characters(name)),
                "unique_2_grams": sum(len(phrase) == 2 for phrase in part.phrases),
                "unique_3_grams": sum(len(phrase) == 3 for phrase in part.phrases),
                "out_of_vocabulary_words": sum(unknown) if compared else None,
                "out_of_vocabulary_share": sum(unknown) / part.words.total() if compared else None,
            }
        return table

    def rare_letters(self, alphabet: Alphabet) -> dict[str, int]:
        """Small and capital forms count together."""
        counts: Counter[str] = Counter()
        for character, count in self.characters("train" if self._parts["train"].labels else ALL).items():
            counts[alphabet.fold_case(character)] += count
        return {letter: counts[letter] for letter in alphabet.small if counts[letter] < FEWEST_TO_LEARN}

    def markdown(self, alphabet: Alphabet) -> str:
        figures = self.figures()
        rows = [["", *figures]]
        for measure in figures[ALL]:
            values = (part[measure] for part in figures.values())
            form = "{:.1%}" if measure.endswith("share") else "{:,}"
            title = (
                measure.replace("_grams", "-grams").replace("_", " ").replace("unique words", "unique words (1-grams)")
            )
            rows.append([title, *("" if value is None else form.format(value) for value in values)])
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        rows.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
        lines = (
            "| " + " | ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) + " |" for row in rows
        )
        rare = ", ".join(f"{letter} ({count})" for letter, count in self.rare_letters(alphabet).items())
        return "\n".join(lines) + f"\n\nLetters too rare to learn (under {FEWEST_TO_LEARN} examples): {rare or 'none'}."
