"""Exports whole pages, with the regions that were left out blanked."""

from collections.abc import Iterable
from contextlib import ExitStack
from itertools import groupby

from sqlalchemy import Connection

from jazu.core.label import Label
from jazu.datasets.folder import ExportFolder
from jazu.datasets.formats.pages import LabelledPage, PlacedWord, alto, page_xml
from jazu.datasets.splits import SPLITS
from jazu.images import encode_jpeg
from jazu.pipeline.pictures import blanked_page
from jazu.store.queries import boxes

PAGE_FORMATS = {"page-xml": page_xml, "alto": alto}


def write_pages(
    folder: ExportFolder, snapshot: Connection, listed: Iterable[tuple[Label, str]], format_name: str
) -> None:
    """`listed` gives each label with its split, page by page."""
    with ExitStack() as stack:
        lists = {split: stack.enter_context(folder.text(f"{split}.txt")) for split in SPLITS}
        for page_id, group in groupby(listed, lambda pair: pair[0].page_id or 0):
            on_page = list(group)
            name = f"page_{page_id}"
            if (page := boxes.page(snapshot, page_id)) and (jpeg := boxes.page_jpeg(snapshot, page_id)):
                folder.write(f"{name}.jpg", encode_jpeg(blanked_page(jpeg, page.left_out)) if page.left_out else jpeg)
                lines = _labelled_runs(snapshot, page_id, {label.crop_id: label for label, _ in on_page})
                labelled = LabelledPage(f"{name}.jpg", page.width, page.height, page.created_at, lines)
                folder.write(f"{name}.xml", PAGE_FORMATS[format_name](labelled))
            if len(splits := {split for _, split in on_page}) == 1:
                lists[splits.pop()].write(f"{name}.xml\n")


def _labelled_runs(snapshot: Connection, page_id: int, labels: dict[int, Label]) -> list[list[PlacedWord]]:
    """A line is broken at each word without a label, or a recognizer would learn to pass over words."""
    crops = sorted(boxes.live_crops(snapshot, page_id), key=lambda crop: (crop.line_number, crop.box[0]))
    runs = groupby(crops, lambda crop: (crop.line_number, crop.id in labels))
    return [
        [PlacedWord(crop.id, crop.box, labels[crop.id].text, labels[crop.id].confidence) for crop in run]
        for (_, is_labelled), run in runs
        if is_labelled
    ]
