"""Loads whole pages for an export, with the regions that were left out blanked."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from sqlalchemy import Connection

from jazu.core.label import Label
from jazu.datasets.labelled_pages import LabelledPage, PlacedWord
from jazu.images import encode_jpeg
from jazu.pipeline.pictures import blanked_page
from jazu.store.queries import boxes


def labelled_pages(snapshot: Connection, listed: Iterable[tuple[Label, str]]) -> Iterator[LabelledPage]:
    """`listed` gives each label with its split, page by page."""
    for page_id, group in groupby(listed, lambda pair: pair[0].page_id or 0):
        on_page = list(group)
        splits = {split for _, split in on_page}
        if (page := boxes.page(snapshot, page_id)) and (jpeg := boxes.page_jpeg(snapshot, page_id)):
            yield LabelledPage(
                name=f"page_{page_id}",
                jpeg=encode_jpeg(blanked_page(jpeg, page.left_out)) if page.left_out else jpeg,
                width=page.width,
                height=page.height,
                created_at=page.created_at,
                lines=_labelled_runs(snapshot, page_id, {label.crop_id: label for label, _ in on_page}),
                split=splits.pop() if len(splits) == 1 else None,
            )


def _labelled_runs(snapshot: Connection, page_id: int, labels: dict[int, Label]) -> list[list[PlacedWord]]:
    """A line is broken at each word without a label, or a recognizer would learn to pass over words."""
    crops = sorted(boxes.live_crops(snapshot, page_id), key=lambda crop: (crop.line_number, crop.box[0]))
    runs = groupby(crops, lambda crop: (crop.line_number, crop.id in labels))
    return [
        [PlacedWord(crop.id, crop.box, labels[crop.id].text, labels[crop.id].confidence) for crop in run]
        for (_, is_labelled), run in runs
        if is_labelled
    ]
