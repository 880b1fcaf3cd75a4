"""An export's labels as whole pages, or as the lines whose every word is labelled. Left-out regions are blank."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from sqlalchemy import Connection

from jazu.core.consensus.labels import Label
from jazu.core.consensus.rules import Status
from jazu.core.pages.transcript import TextLine, lines_of
from jazu.datasets.entries import Provenance
from jazu.datasets.formats.labelled_pages import LabelledPage, PlacedWord, corners, within_outlines
from jazu.images import Pixels, encode_jpeg
from jazu.images.crop_image import CropImage
from jazu.pipeline.pictures import blanked_page
from jazu.segmentation.geometry import Box
from jazu.store.consensus import labels
from jazu.store.pages import pages
from jazu.store.pages.transcripts import words_on

MARGIN_IN_HEIGHTS = 0.12


def labelled_pages(snapshot: Connection, listed: Iterable[tuple[Label, str]]) -> Iterator[LabelledPage]:
    """`listed` gives each label with its split, page by page."""
    for page_id, group in groupby(listed, lambda pair: pair[0].page_id or 0):
        on_page = list(group)
        splits = {split for _, split in on_page}
        if (page := pages.page(snapshot, page_id)) and (jpeg := pages.page_jpeg(snapshot, page_id)):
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
    crops = sorted(pages.live_crops(snapshot, page_id), key=lambda crop: (crop.line_number, crop.box[0]))
    runs = groupby(crops, lambda crop: (crop.line_number, crop.id in labels))
    return [
        [PlacedWord(crop.id, crop.box, labels[crop.id].text, labels[crop.id].confidence) for crop in run]
        for (_, is_labelled), run in runs
        if is_labelled
    ]


@dataclass(frozen=True)
class WholeLine:
    words: list[Label]
    split: str
    image: CropImage

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @property
    def provenance(self) -> Provenance:
        """That of its weakest word, and the chance that all of them are right."""
        words = self.words
        confidence = math.prod(1 if word.confidence is None else word.confidence for word in words)
        by_model, by_maintainer = any(word.by_model for word in words), any(word.by_maintainer for word in words)
        return Provenance(min(word.readers for word in words), confidence, by_model, by_maintainer)


def whole_lines(snapshot: Connection, listed: Iterable[tuple[Label, str]]) -> Iterator[WholeLine]:
    """`listed` gives each label with its split, page by page."""
    for page_id, group in groupby(listed, lambda pair: pair[0].page_id or 0):
        placed = {label.crop_id: (label, split) for label, split in group}
        page, jpeg = pages.page(snapshot, page_id), pages.page_jpeg(snapshot, page_id)
        if not (page and jpeg):
            continue
        pixels, badly_cut = blanked_page(jpeg, page.left_out), labels.reported_as_badly_cut(snapshot, page_id)
        lines = lines_of(words_on(snapshot, page_id))
        rejected = {word.id: word.box for line in lines for word in line if word.status == Status.REJECTED}
        for line in lines:
            # Ink that was rejected as cut badly, or between two words, is most often a word or a piece of one.
            kept = [at for at, word in enumerate(line) if word.id not in rejected or word.id in badly_cut]
            words = line[kept[0] : kept[-1] + 1] if kept else []
            splits = {placed[word.id][1] if word.id in placed else "" for word in words}
            if len(splits) == 1 and (split := splits.pop()):
                cut = _cut_line(pixels, words, [*rejected.values(), *page.set_aside])
                if cut is not None:
                    yield WholeLine([placed[word.id][0] for word in words], split, CropImage.from_pixels(cut))


def _cut_line(page: Pixels, words: TextLine, other_ink: Sequence[Sequence[int]]) -> Pixels | None:
    """The words and the gaps between them. All else is painted over, so that the text covers all the ink."""
    margin = max(2, round(MARGIN_IN_HEIGHTS * sorted(word.box[3] for word in words)[len(words) // 2]))
    outlines = [corners(Box(*word.box).grown(margin)) for word in words]
    gaps = [[left[1], right[0], right[3], left[2]] for left, right in pairwise(outlines)]
    without = [corners(Box(*box).grown(margin // 2)) for box in other_ink]
    return within_outlines(page, [*outlines, *gaps], without, [corners(word.box) for word in words])
