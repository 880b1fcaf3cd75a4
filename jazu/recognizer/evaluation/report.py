"""An evaluation as a folder: two tables, the confusion matrix and the worst crops."""

import csv
import io
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from jazu.images import Pixels
from jazu.recognizer.atomic_write import write_atomically
from jazu.recognizer.evaluation.scores import (
    NOTHING,
    Confusions,
    ScoredReading,
    count_confusions,
    score_characters,
    visible,
)
from jazu.text.tables import as_spreadsheet_text

MAX_MATRIX_CHARACTERS = 70
CROPS_IN_A_ROW = 4
MAX_CAPTION_CHARACTERS = 28
# Labels are users' text: a $ in them starts no formula.
_PLAIN_TEXT: Any = {"text.parse_math": False}


def write_report(folder: Path, results: Sequence[ScoredReading], worst: Sequence[tuple[ScoredReading, Pixels]]) -> None:
    confusions = count_confusions(results)
    characters = [
        (visible(s.character), s.count, s.precision, s.recall, s.specificity, s.f1, _mistake(s.most_often_read_as))
        for s in score_characters(confusions)
    ]
    header = ("character", "count", "precision", "recall", "specificity", "f1", "most_often_read_as")
    write_atomically(folder / "characters.csv", to_csv(header, characters))
    readings = [(result.image, result.label, result.text, result.confidence, result.edits) for result in results]
    write_atomically(folder / "readings.csv", to_csv(("image", "label", "text", "confidence", "edits"), readings))
    write_atomically(folder / "confusions.png", confusion_matrix(confusions))
    write_atomically(folder / "worst.png", crop_sheet(worst))


def _mistake(character: str | None) -> str:
    return "" if character is None else visible(character)


def to_csv(header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([header, *([_cell(value) for value in row] for row in rows)])
    return text.getvalue().encode("utf-8-sig", "replace")  # Excel needs the mark to see UTF-8.


def _cell(value: str | float) -> str | float:
    return as_spreadsheet_text(value) if isinstance(value, str) else round(value, 4)


def confusion_matrix(confusions: Confusions) -> bytes:
    common = [score.character for score in score_characters(confusions)[:MAX_MATRIX_CHARACTERS]]
    characters = [*sorted(common), NOTHING]
    counts = np.array([[confusions[true, read] for read in characters] for true in characters])
    with rc_context(_PLAIN_TEXT):
        side = 3 + 0.16 * len(characters)
        figure = Figure(figsize=(side + 1, side), layout="constrained")
        axes = figure.subplots()
        shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
        # The root makes rare confusions visible beside the diagonal.
        cells = axes.imshow(shares, cmap="Blues", norm=PowerNorm(0.5, 0, 1))
        names = [visible(character) for character in characters]
        axes.set_xticks(range(len(names)), names)
        axes.set_yticks(range(len(names)), names)
        axes.set(xlabel="Read as (∅: dropped)", ylabel="In the label (∅: added)")
        figure.colorbar(cells, shrink=0.6, label="Share of the row")
        return to_png(figure)


def crop_sheet(crops: Sequence[tuple[ScoredReading, Pixels]]) -> bytes:
    rows = max(1, -(-len(crops) // CROPS_IN_A_ROW))
    with rc_context(_PLAIN_TEXT):
        figure = Figure(figsize=(3 * CROPS_IN_A_ROW, 1.4 * rows), layout="constrained")
        for number, (result, pixels) in enumerate(crops, start=1):
            axes = figure.add_subplot(rows, CROPS_IN_A_ROW, number)
            axes.imshow(pixels[..., ::-1])
            label, text = (part[:MAX_CAPTION_CHARACTERS] for part in (result.label, result.text))
            axes.set_title(f"label: {label}\nread: {text} ({result.confidence:.0%})", fontsize=10, loc="left")
            axes.set_axis_off()
        return to_png(figure)


def to_png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(buffer, format="png", dpi=110)
    return buffer.getvalue()
