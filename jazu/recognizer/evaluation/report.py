"""An evaluation as a folder of tables and pictures."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from jazu.images import Pixels
from jazu.recognizer.atomic_write import write_atomically
from jazu.recognizer.evaluation.pictures import confusion_matrix, crop_sheet
from jazu.recognizer.evaluation.scores import Result, count_confusions, score_characters, visible
from jazu.text.tables import as_spreadsheet_text


def write_report(folder: Path, results: Sequence[Result], worst: Sequence[tuple[Result, Pixels]]) -> None:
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
