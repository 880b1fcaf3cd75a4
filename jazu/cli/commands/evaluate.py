"""`jazu evaluate`: a model's errors on labelled crops."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from jazu.cli.labelled import ColumnFlag, Labelled, SheetFlag, dataset_entries, load_crops, project_crops, table_options
from jazu.cli.output import EncodingFlag, JsonFlag, Problems, print_json, warn
from jazu.cli.project import ProjectFlag, open_existing
from jazu.cli.reading_options import (
    CROPS_AT_ONCE,
    BeamFlag,
    LexiconFlag,
    ModelFlag,
    NoLanguageFlag,
    QuickFlag,
    ReadingOptions,
    SnapFlag,
    choose_recognizer,
)
from jazu.errors import BadFile, JazuError
from jazu.messages import Message

if TYPE_CHECKING:
    from jazu.images.crop_image import CropImage
    from jazu.pipeline.campaign import Campaign
    from jazu.recognizer.batch_reader import BatchReader
    from jazu.recognizer.evaluation.scores import Evaluation, ScoredReading
    from jazu.text.tables import TableOptions

WORST_IN_REPORT = 40
SHOWN_ROWS = 10


def evaluate(
    dataset: Annotated[Path | None, typer.Argument(help="Labelled crops; by default the project's labels.")] = None,
    model: ModelFlag = None,
    split: Annotated[
        Literal["train", "val", "test", "all"] | None,
        typer.Option(help="By default test; for a dataset that has none, val, else all of it."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write tables, the confusion matrix and the worst crops here.")
    ] = None,
    beam: BeamFlag = None,
    lexicon: LexiconFlag = None,
    project_lexicon: Annotated[
        bool, typer.Option("--project-lexicon", help="Favour the words and spelling of the project's training labels.")
    ] = False,
    encoding: EncodingFlag = None,
    project: ProjectFlag = None,
    as_json: JsonFlag = False,
    snap: SnapFlag = False,
    no_language: NoLanguageFlag = False,
    quick: QuickFlag = False,
    columns: ColumnFlag = None,
    sheet: SheetFlag = None,
) -> None:
    """Score a model: error rates with intervals, each character, and the worst crops."""
    from jazu.recognizer.evaluation.scores import score, worst

    problems, reading = Problems(), table_options(encoding, columns, sheet)
    crops = list(
        _dataset_crops(dataset, split, problems, reading) if dataset else _project_crops(project, split or "test")
    )
    options = ReadingOptions(model, project, beam, lexicon or [], project_lexicon, encoding, snap, no_language, quick)
    recognizer = choose_recognizer(options, lambda campaign: _training_labels(campaign, crops))
    read = list(_read(crops, recognizer))
    if not read:
        raise JazuError(Message("evaluation.no_crops"))
    results, images = [result for result, _ in read], dict(read)
    seen = sum(image.fingerprint in recognizer.reader.model.trained_on for _, image in read)
    if seen:
        warn(f"Warning: the model trained on {seen} of these {len(results)} crops, so the scores flatter it.")
    if adapted := sum(image.fingerprint in recognizer.reader.model.adapted_to for _, image in read):
        warn(f"Warning: the model learnt from {adapted} of these {len(results)} crops, though not from their labels.")
    scores = score(results)
    if as_json:
        print_json(_record(scores, results) | {"trained_on": seen, "adapted_to": adapted})
    else:
        _print(scores, results)
    if out:
        from jazu.recognizer.evaluation.report import write_report

        write_report(out, results, [(result, images[result].pixels()) for result in worst(results, WORST_IN_REPORT)])
        warn(f"Wrote characters.csv, readings.csv, confusions.png and worst.png to {out}.")
    problems.exit_if_any()


def _dataset_crops(dataset: Path, split: str | None, problems: Problems, options: "TableOptions") -> Iterator[Labelled]:
    entries = list(dataset_entries(dataset, options, problems))
    given = {entry.split for entry in entries}
    if split is None:
        split = next((name for name in ("test", "val") if name in given), "all")
        if split != "all":
            warn(f"Scoring the dataset's {split} split; --split chooses another.")
    elif split != "all" and split not in given:
        raise BadFile(dataset, Message("evaluation.no_split", split=split))
    return load_crops((entry for entry in entries if split in ("all", entry.split)), problems)


def _project_crops(project: Path | None, split: str) -> list[Labelled]:
    with open_existing(project, Message("project.for_evaluating")) as campaign:
        splits = ("train", "val", "test") if split == "all" else (split,)
        crops = [crop for name in splits for crop in project_crops(campaign, name)]
    if not crops:
        raise JazuError(Message("evaluation.empty_split", split=split))
    return crops


def _training_labels(campaign: "Campaign", scored: list[Labelled]) -> Counter[str]:
    """The spelling model must not learn the very answers that are being tested."""
    from jazu.pipeline.learning.project_crops import labels_in

    tested = {image.fingerprint for image, _, _ in scored}
    training = labels_in(campaign, "train", only_looking=True)
    return Counter(label.text for label in training if label.fingerprint not in tested)


def _read(crops: Iterable[Labelled], recognizer: "BatchReader") -> Iterator[tuple["ScoredReading", "CropImage"]]:
    from jazu.recognizer.evaluation.scores import ScoredReading

    remaining = iter(crops)
    while batch := list(islice(remaining, CROPS_AT_ONCE)):
        readings = recognizer.read(image.pixels() for image, _, _ in batch)
        for (image, label, name), reading in zip(batch, readings, strict=True):
            yield ScoredReading(name, label, reading.text, reading.confidence), image


def _record(scores: "Evaluation", results: list["ScoredReading"]) -> dict[str, object]:
    from jazu.recognizer.evaluation.scores import count_confusions, rate_fields, score_characters, worst

    return {
        "crops": scores.crops,
        **rate_fields(scores),
        "calibration_error": scores.calibration_error,
        "characters": [asdict(row) for row in score_characters(count_confusions(results))],
        "worst": [asdict(result) for result in worst(results, SHOWN_ROWS)],
    }


def _print(scores: "Evaluation", results: list["ScoredReading"]) -> None:
    from jazu.recognizer.evaluation.scores import count_confusions, score_characters, visible, worst

    print(f"{scores.crops} crops")
    for name, rate in (("CER", scores.cer), ("WER", scores.wer), ("SER", scores.ser)):
        print(f"{name} {rate.value:7.2%}  (95% interval {rate.low:.2%} to {rate.high:.2%})")
    print(f"Confidence is off by {scores.calibration_error:.1%} on average.")
    print("\ncharacter  count  precision  recall      F1  most often read as")
    for row in score_characters(count_confusions(results)):
        mistake = "" if row.most_often_read_as is None else visible(row.most_often_read_as)
        figures = f"{row.count:7} {row.precision:10.1%} {row.recall:7.1%} {row.f1:7.1%}"
        print(f"{visible(row.character):8} {figures}  {mistake}".rstrip())
    if misread := worst(results, SHOWN_ROWS):
        print("\nThe worst crops:")
    for result in misread:
        print(f"{result.image}: {result.label!r} read as {result.text!r} ({result.confidence:.0%})")
