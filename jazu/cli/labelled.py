"""Labelled crops from a dataset or from the project, for the commands that train and score."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from jazu.cli.output import Problems
from jazu.errors import BadFile

if TYPE_CHECKING:
    from jazu.datasets.entries import Entry
    from jazu.images.crop_image import CropImage
    from jazu.pipeline.campaign import Campaign

Labelled = tuple["CropImage", str, str]  # the crop, its label, and its name for messages


def load_crops(entries: Iterable["Entry"], problems: Problems) -> Iterator[Labelled]:
    for entry in entries:
        try:
            yield entry.load(), entry.text, str(entry.path)
        except BadFile as error:
            problems.report(error)


def project_crops(campaign: "Campaign", split: str) -> Iterator[Labelled]:
    from jazu.pipeline.learning.project_crops import labels_in, with_images

    for label, image in with_images(campaign, labels_in(campaign, split)):
        yield image, label.text, f"crop {label.crop_id}"
