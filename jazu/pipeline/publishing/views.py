"""An export's labels as crops, lines or pages. Going through one view writes the two tables that every format has."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from itertools import islice

from sqlalchemy import Connection

from jazu.core.consensus.labels import Label
from jazu.datasets.entries import ExportedSample, Provenance
from jazu.datasets.export_folder import ExportFolder
from jazu.datasets.formats.interface import Exporter
from jazu.datasets.formats.labelled_pages import LabelledPage
from jazu.pipeline.publishing.selection import NO_WHOLE_LINE, Selection
from jazu.pipeline.publishing.splits import Splitter
from jazu.store.pages.crops import images_of

BATCH_CROPS = 200
_PROVENANCE_HEADER = ("id", "readers", "confidence", "model", "maintainer", "writer")


class Views:
    def __init__(
        self,
        snapshot: Connection,
        splitter: Splitter,
        selection: Selection,
        exporter: Exporter,
        on_label: Callable[[], None],
    ) -> None:
        self._snapshot, self._splitter, self._selection, self._on_label = snapshot, splitter, selection, on_label
        self._name_and_stage = exporter.name_and_stage
        self._pseudonyms = {"": ""}
        self.line_counts: Counter[str] = Counter()

    def open_tables(self, folder: ExportFolder, stack: ExitStack, *, with_test_parts: bool) -> None:
        self._with_test_parts = with_test_parts
        self._add_split = stack.enter_context(
            folder.table("splits.csv", ("id", "stage", "part")[: 2 + with_test_parts])
        )
        self._add_provenance = stack.enter_context(folder.table("provenance.csv", _PROVENANCE_HEADER))

    def samples(self) -> Iterator[ExportedSample]:
        candidates = self._selection.candidates(self._on_label, by_page=False)
        while batch := list(islice(candidates, BATCH_CROPS)):
            images = images_of(self._snapshot, [label.crop_id for label, _ in batch])
            for label, split in batch:
                origin = _provenance(label)
                yield ExportedSample(
                    label.crop_id, label.text, split, images[label.crop_id], origin, *self._take([label], split, origin)
                )

    def lines(self) -> Iterator[ExportedSample]:
        """A line has the id of its first word."""
        from jazu.pipeline.publishing.page_views import whole_lines  # 60 MB that an export of crops is spared

        def candidates() -> Iterator[tuple[Label, str]]:
            for candidate in self._selection.candidates(self._on_label, by_page=True):
                self._selection.left_out[NO_WHOLE_LINE] += 1  # until its line comes
                yield candidate

        for line in whole_lines(self._snapshot, candidates()):
            self._selection.left_out[NO_WHOLE_LINE] -= len(line.words)
            self.line_counts[line.split] += 1
            about = self._take(line.words, line.split, line.provenance)
            yield ExportedSample(line.words[0].crop_id, line.text, line.split, line.image, line.provenance, *about)

    def pages(self) -> Iterator[LabelledPage]:
        from jazu.pipeline.publishing.page_views import labelled_pages  # as above

        def taken() -> Iterator[tuple[Label, str]]:
            for label, split in self._selection.candidates(self._on_label, by_page=True):
                self._take([label], split, _provenance(label))
                yield label, split

        yield from labelled_pages(self._snapshot, taken())

    def _take(self, words: list[Label], split: str, origin: Provenance) -> tuple[str, str]:
        """Return the writer's pseudonym, and the test part."""
        for word in words:
            self._selection.take(word, split)
        own_id, part = words[0].crop_id, ""
        if split == "test" and (self._with_test_parts or self._name_and_stage):
            part = f"test{1 + all(word.text in self._selection.texts_in_train for word in words)}"
        writer = self._pseudonyms.setdefault(self._splitter.writer_of(words[0]), f"w{len(self._pseudonyms)}")
        row = self._name_and_stage(own_id, split, part) if self._name_and_stage else (own_id, split)
        self._add_split((*row, part) if self._with_test_parts else row)
        confidence = "" if origin.confidence is None else f"{origin.confidence:.4f}"
        self._add_provenance(
            (own_id, origin.readers, confidence, int(origin.by_model), int(origin.by_maintainer), writer)
        )
        return writer, part


def _provenance(label: Label) -> Provenance:
    return Provenance(label.readers, label.confidence, label.by_model, label.by_maintainer)
