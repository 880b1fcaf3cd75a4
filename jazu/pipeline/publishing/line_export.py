"""Cuts the lines whose every word is labelled out of their pages."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from sqlalchemy import Connection

from jazu.core.label import Label
from jazu.core.rules import Status
from jazu.core.transcript import Line, lines_of
from jazu.datasets.entries import Provenance
from jazu.datasets.labelled_pages import corners
from jazu.datasets.page_parts import within_outlines
from jazu.images import Pixels
from jazu.images.crop_image import CropImage
from jazu.pipeline.pictures import blanked_page
from jazu.segmentation.geometry import Box
from jazu.store.queries import boxes, labels
from jazu.store.queries.transcripts import words_on

MARGIN_IN_HEIGHTS = 0.12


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
        page, jpeg = boxes.page(snapshot, page_id), boxes.page_jpeg(snapshot, page_id)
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


def _cut_line(page: Pixels, words: Line, other_ink: Sequence[Sequence[int]]) -> Pixels | None:
    """The words and the gaps between them. All else is painted over, so that the text covers all the ink."""
    margin = max(2, round(MARGIN_IN_HEIGHTS * sorted(word.box[3] for word in words)[len(words) // 2]))
    outlines = [corners(Box(*word.box).grown(margin)) for word in words]
    gaps = [[left[1], right[0], right[3], left[2]] for left, right in pairwise(outlines)]
    without = [corners(Box(*box).grown(margin // 2)) for box in other_ink]
    return within_outlines(page, [*outlines, *gaps], without, [corners(word.box) for word in words])
