"""Which labels go into an export, in which split, and what the export has to say about them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property

from sqlalchemy import Connection

from jazu.core.consensus.labels import Label
from jazu.core.consensus.rules import VOLUNTEERS_TO_AGREE
from jazu.datasets.entries import Position
from jazu.datasets.reports.statistics import Statistics
from jazu.datasets.splits import SPLITS, SplitBy, SplitPlan
from jazu.pipeline.publishing.splits import Omission, Splitter, preview_splits
from jazu.recognizer.model_file import learnt_fingerprints
from jazu.store import models
from jazu.store.consensus import labels, progress
from jazu.store.consensus.labels import LabelFilter

CAVEATS = {
    "trained_on": "{count} test labels are of crops or pages that a model of this project trained on.",
    "model_decided": "{count} test labels were decided by a model. --human-only leaves them out.",
    "one_reader": "{count} imported test labels rest on one reader.",
    "maintainer_alone": "{count} test labels were set by a maintainer, with fewer than two volunteers' answers.",
}


class SplitCaveats:
    def __init__(self, plan: SplitPlan) -> None:
        self._by_page = plan.by is not SplitBy.CROP
        self._counts = dict.fromkeys(CAVEATS, 0)
        self._on_pages: Counter[int] = Counter()
        self._alone: Counter[str] = Counter()  # by fingerprint

    def add(self, label: Label) -> None:
        is_alone = label.readers < VOLUNTEERS_TO_AGREE
        self._counts["model_decided"] += label.model_decided or (label.by_model and is_alone)
        self._counts["one_reader"] += label.has_one_reader
        self._counts["maintainer_alone"] += label.by_maintainer and is_alone
        if label.page_id and self._by_page:  # A crop that was cut anew has another fingerprint, but the same ink.
            self._on_pages[label.page_id] += 1
        else:
            self._alone[label.fingerprint] += 1

    def counts(self, snapshot: Connection) -> dict[str, int]:
        page_of: dict[str, int | None] = dict.fromkeys(self._alone)
        page_of.update(labels.fingerprints_on(snapshot, list(self._on_pages)))
        seen = {
            fingerprint
            for model in (models.all_models(snapshot) if page_of else ())
            for fingerprint in learnt_fingerprints(models.model_bytes(snapshot, model.id))
            if fingerprint in page_of
        }
        on_pages = sum(self._on_pages[page_id or 0] for page_id in {page_of[fingerprint] for fingerprint in seen})
        return self._counts | {"trained_on": on_pages + sum(self._alone[fingerprint] for fingerprint in seen)}


NO_PAGE, NO_WHOLE_LINE = "no_page", "no_whole_line"
OMISSIONS = {
    Omission.COPY: "{count} labels were left out, as an identical image is in another split.",
    Omission.WRITER: (
        "{count} labels were left out, as an earlier export has their writer in another split. "
        "A new --seed splits everything afresh."
    ),
    Omission.ONE_READER: "{count} labels were left out of the test split, as each rests on one reader.",
    Omission.TOO_NEW: "{count} labels were left out, as their pages changed during the export.",
    NO_PAGE: "{count} imported labels were left out, as they have no page.",
    NO_WHOLE_LINE: "{count} labels were left out, as their lines are not wholly labelled and in one split.",
}


class Selection:
    def __init__(
        self, snapshot: Connection, splitter: Splitter, wanted: LabelFilter, own_plan: SplitPlan | None
    ) -> None:
        self._snapshot, self._splitter, self._wanted, self._own_plan = snapshot, splitter, wanted, own_plan
        self.counts: Counter[str] = Counter()
        self.left_out: Counter[str] = Counter()
        self.newly_published: dict[str, str] = {}
        self._held_out = SplitCaveats(splitter.plan)
        self._splits_of_writers: dict[str, set[str]] = defaultdict(set)

    def candidates(self, on_label: Callable[[], None], *, by_page: bool) -> Iterator[tuple[Label, str]]:
        """Each with its split. The caller passes those that it exports to `take`."""
        for label in labels.stream_labels(self._snapshot, self._wanted, order="page_id, id" if by_page else "id"):
            on_label()
            if by_page and label.page_id is None:
                self.left_out[NO_PAGE] += 1
            elif isinstance(place := self._splitter.place(label), Omission):
                self.left_out[place] += 1
            else:
                yield label, place

    def take(self, label: Label, split: str) -> None:
        splitter = self._splitter
        self.counts[split] += 1
        if split == "test":
            self._held_out.add(label)
        if writer := splitter.named_writer(label):
            self._splits_of_writers[writer].add(split)
        if splitter.plan.by is SplitBy.CROP or label.given_split:
            return
        if page := splitter.pages.get(label.page_id or 0):
            if not page.published:
                self.newly_published[page.content_hash] = split
        elif label.fingerprint not in splitter.published_crops:
            self.newly_published[label.fingerprint] = split

    @cached_property
    def texts_in_train(self) -> set[str]:
        every = labels.stream_labels(self._snapshot, self._wanted)
        return {label.text for label in every if self._splitter.split_of(label) == "train"}

    # The rest holds once every label has been taken.

    @cached_property
    def test_split(self) -> dict[str, int]:
        return self._held_out.counts(self._snapshot)

    @property
    def writers_in_several_splits(self) -> int:
        return sum(len(splits) > 1 for splits in self._splits_of_writers.values())

    def warnings(self) -> Iterator[str]:
        plan = self._splitter.plan
        empty = [split for split, share in zip(SPLITS, plan.shares, strict=True) if share and not self.counts[split]]
        if not self.counts and not self.left_out:
            yield "There are no accepted labels to export yet, or none that pass the filters."
        elif self.counts and empty and plan.by is not SplitBy.CROP and self._splitter.pages:
            yield (
                f"Too few {plan.by}s have labels to fill every split, so {', '.join(empty)} stayed empty. "
                "To split single crops instead, give --split-by crop."
            )
        elif self.counts and empty:
            yield f"No label fell to {', '.join(empty)}. Imported crops keep the splits that they came with."
        if self._own_plan not in (None, plan):
            yield (
                f"The project's own split is another ({self._own_plan}), so its models may have trained on this "
                "export's test labels. `jazu split` changes the project's."
            )
        if count := self.writers_in_several_splits:
            cause = (
                "as imported datasets have them so" if plan.by is SplitBy.WRITER else "as the split is not by writer"
            )
            yield f"{count} writers are in more than one split, {cause}."
        yield from (CAVEATS[kind].format(count=count) for kind, count in self.test_split.items() if count)
        yield from (text.format(count=self.left_out[kind]) for kind, text in OMISSIONS.items() if self.left_out[kind])


def project_statistics(
    connection: Connection, splitter: Splitter | None = None, wanted: LabelFilter | None = None
) -> Statistics:
    splitter, statistics = splitter or preview_splits(connection), Statistics()
    people, unplaced = labels.people_behind_volunteers(connection), 0
    for label, line, number, volunteers in labels.stream_in_reading_order(connection, wanted or LabelFilter()):
        if split := splitter.split_of(label):
            position = Position(label.page_id, line, number) if label.page_id else None
            annotators = [people[volunteer] for volunteer in volunteers if volunteer in people]
            statistics.add(label.text, split, position, splitter.named_writer(label), annotators)
        else:
            unplaced += 1
    agreement = progress.agreement(connection)
    agreed = "no answers yet" if agreement is None else f"{agreement:.1%} of volunteers' answers match the verdict"
    statistics.notes += [f"Agreement: {agreed}.", f"Audited accuracy: {progress.audit(connection)}."]
    if unplaced:
        statistics.notes.append(f"{unplaced} more labels are in no split, and are not counted.")
    return statistics
