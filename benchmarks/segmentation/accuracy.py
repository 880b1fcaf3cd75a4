"""Scores the segmenter against the truth beside each page, by the scorer that comes with the data."""

import json
import math
import runpy
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks.segmentation.pages import held_out, pages_of, parser_with_data_folder
from jazu.images import read_page
from jazu.recognizer.cut_reader import cut_reader_for
from jazu.segmentation import BINARISERS, DEFAULT_BINARISER, DEFAULT_METHOD, METHODS, segment_page

MEASURES = (
    ("washington", "clean_words"),
    ("washington", "word_f"),
    ("ru-notebooks", "clean_words"),
    ("ru-notebooks", "word_f"),
    ("copiste", "line_f"),
    ("copiste", "word_count_right"),
    ("peraire", "line_f"),
    ("kazakh", "word_f"),
)
SETS = tuple(dict.fromkeys(name for name, _ in MEASURES))
NOT_THE_EXAM = "photo.jpg"

Record = dict[str, Any]
Scorer = dict[str, Callable[..., Any]]


def segment_sets(data: Path, method: str, binariser: str) -> dict[str, dict[Path, Record]]:
    def record(page: Path) -> Record:
        layout = segment_page(read_page(page), method=method, binariser=binariser, reader=cut_reader_for(None))
        lines = [{"box": line.box, "words": [{"box": word.box} for word in line.words]} for line in layout.lines]
        set_aside = [{"box": word.box} for word in layout.set_aside]
        return {"image": page, "width": layout.pixels.shape[1], "lines": lines, "set_aside": set_aside}

    return {name: {page: record(page) for page in pages_of(data, name) if page.name != NOT_THE_EXAM} for name in SETS}


def score_halves(record: Record, scorer: Scorer) -> list[float]:
    """Word F on the left and on the right of a spread, for a set that has no pages to spare."""
    true = json.loads(record["image"].with_suffix(".json").read_text(encoding="utf-8"))["words"]
    found = [word for line in record["lines"] for word in line["words"]]
    scores = []
    for is_right in (False, True):
        halves = [
            [word for word in words if (2 * word["box"][0] + word["box"][2] > record["width"]) == is_right]
            for words in (true, found)
        ]
        scores.append(2 * len(scorer["match"](*halves)) / sum(map(len, halves)))
    return scores


def score_parts(records: dict[Path, Record], measure: str, scorer: Scorer) -> list[float]:
    """On the tuning part, on the held-out part, and on all."""
    pages = list(records)
    whole = scorer["score"](records.values())[measure]
    if len(pages) == 1 and (measure != "word_f" or pages[0].parent.name == "kazakh"):
        return [math.nan, math.nan, whole]
    if len(pages) == 1:
        return [*score_halves(records[pages[0]], scorer), whole]
    parts = [page for page in pages if page not in held_out(pages)], held_out(pages)
    return [*(scorer["score"](records[page] for page in part)[measure] for part in parts), whole]


def share_set_aside(records: dict[Path, Record], scorer: Scorer) -> float:
    """Of the true words. Where only lines are known, whatever lies in one counts as a word."""
    lost = words = 0
    for page, record in records.items():
        truth = json.loads(page.with_suffix(".json").read_text(encoding="utf-8"))
        if truth["words"]:
            lost += len(scorer["match"](truth["words"], record["set_aside"]))
            words += len(truth["words"])
        else:
            boxes = (piece["box"] for piece in record["set_aside"])
            lost += sum(any(scorer["lies_in"](box, line["box"]) for line in truth["lines"]) for box in boxes)
            words += sum(scorer["count_words"](line["text"]) for line in truth["lines"])
    return lost / words


def print_row(*cells: object) -> None:
    print("|", " | ".join(f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)


def main() -> None:
    parser = parser_with_data_folder(__doc__)
    parser.add_argument("--compare", action="store_true", help="also score every other method and binariser")
    arguments = parser.parse_args()
    scorer = runpy.run_path(str(arguments.data.parent / "tools" / "score_segmentation.py"))

    sets = segment_sets(arguments.data, DEFAULT_METHOD, DEFAULT_BINARISER)
    print_row("Pages", "Tuning", "Held out", "All")
    for name, measure in MEASURES:
        print_row(f"{name}, {measure}", *score_parts(sets[name], measure, scorer))
    print("\nTrue words set aside:", *(f"{name} {share_set_aside(sets[name], scorer):.1%}" for name in SETS))
    if not arguments.compare:
        return
    print("\nAll pages / held out:")
    print_row("Method", "Binariser", *(f"{name}, {measure}" for name, measure in MEASURES))
    choices = [(method, DEFAULT_BINARISER) for method in METHODS] + [(DEFAULT_METHOD, name) for name in BINARISERS]
    for method, binariser in dict.fromkeys(choices):
        is_default = (method, binariser) == (DEFAULT_METHOD, DEFAULT_BINARISER)
        found = sets if is_default else segment_sets(arguments.data, method, binariser)
        parts = [score_parts(found[name], measure, scorer) for name, measure in MEASURES]
        print_row(method, binariser, *(f"{whole:.3f} / {unseen:.3f}" for _, unseen, whole in parts))


if __name__ == "__main__":
    main()
