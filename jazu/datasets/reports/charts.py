"""Pictures of a dataset's statistics."""

import io
import warnings
from collections import Counter

from jazu.text.alphabets import Alphabet

MOST_BARS = 70


def letter_counts(counts: Counter[str], alphabet: Alphabet) -> list[tuple[str, int]]:
    """Commonest first, with small and capital letters together. A letter that never occurs is listed too."""
    folded = Counter(dict.fromkeys(alphabet.small, 0))
    for character, count in counts.items():
        if not character.isspace():
            folded[alphabet.fold_case(character)] += count
    return sorted(folded.items(), key=lambda bar: (-bar[1], bar[0]))[:MOST_BARS]


def histogram_png(counts: Counter[str], alphabet: Alphabet, title: str = "Characters in the labels") -> bytes:
    from matplotlib.figure import Figure

    bars = letter_counts(counts, alphabet)
    figure = Figure(figsize=(max(7.0, 0.19 * len(bars)), 4.5), dpi=120, layout="constrained")
    axes = figure.subplots()
    colours = ["#d9822b" if character in alphabet.stand_ins else "#2f6f9f" for character, _ in bars]
    axes.bar(range(len(bars)), [count for _, count in bars], color=colours)
    axes.set_xticks(range(len(bars)), [character for character, _ in bars], parse_math=False, fontsize=11)
    axes.set(title=title, xlim=(-0.7, len(bars) - 0.3), ylim=(0, None))
    axes.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    axes.spines[["top", "right"]].set_visible(False)
    picture = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # a character that the font lacks is drawn as a box
        figure.savefig(picture, format="png", metadata={"Software": None})
    return picture.getvalue()
