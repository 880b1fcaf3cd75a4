"""Labelled crops from a dataset or from the project, for the commands that train and score."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jazu.cli.output import Problems, warn
from jazu.errors import BadFile

if TYPE_CHECKING:
    from jazu.datasets.entries import Entry
    from jazu.images.crop_image import CropImage
    from jazu.pipeline.campaign import Campaign
    from jazu.text.tables import TableOptions

Labelled = tuple["CropImage", str, str]  # the crop, its label, and its name for messages

ColumnFlag = Annotated[
    list[str] | None,
    typer.Option(
        "--column", metavar="ROLE=COLUMN", help="Which column of a table is which, such as text=3. May be repeated."
    ),
]
SheetFlag = Annotated[str | None, typer.Option(metavar="NAME", help="Which sheet of a spreadsheet to read.")]


def table_options(encoding: str | None, columns: list[str] | None = None, sheet: str | None = None) -> "TableOptions":
    from jazu.text.tables import TableOptions

    return TableOptions.parse(encoding, columns, sheet)


def dataset_entries(path: Path, options: "TableOptions", problems: Problems) -> Iterator["Entry"]:
    """Say at once how the dataset is being read."""
    from jazu.datasets.importing.dataset_reader import Dataset

    dataset = Dataset(path, options)
    warn(dataset.description())
    return dataset.entries(problems.report)


def load_crops(entries: Iterable["Entry"], problems: Problems) -> Iterator[Labelled]:
    for entry in entries:
        try:
            yield entry.load(), entry.text, str(entry.path)
        except BadFile as error:
            problems.report(error)


def project_crops(campaign: "Campaign", split: str) -> Iterator[Labelled]:
    from jazu.pipeline.learning.project_crops import labels_in, with_images

    for label, image in with_images(campaign, labels_in(campaign, split, only_looking=True)):
        yield image, label.text, f"crop {label.crop_id}"
