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
from jazu.messages import Message
from jazu.pipeline.publishing.splits import Omission, Splitter, preview_splits
from jazu.recognizer.model_file import learnt_fingerprints
from jazu.store import models
from jazu.store.consensus import labels, progress
from jazu.store.consensus.labels import LabelFilter

# What keeps a test split from being a fair test: its name in the manifest, and its warning.
CAVEATS = {
    "trained_on": "cause.test_trained",
    "model_decided": "cause.test_model",
    "one_reader": "cause.test_one_reader",
    "maintainer_alone": "cause.test_maintainer",
}

NO_PAGE, NO_WHOLE_LINE = "no_page", "no_whole_line"
OMISSIONS = {
    Omission.COPY: "cause.out_copy",
    Omission.WRITER: "cause.out_writer",
    Omission.ONE_READER: "cause.out_one_reader",
    Omission.TOO_NEW: "cause.out_changed",
    NO_PAGE: "cause.out_no_page",
    NO_WHOLE_LINE: "cause.out_no_line",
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
            yield Message("cause.no_labels")
        elif self.counts and empty:
            has_too_few = plan.by is not SplitBy.CROP and self._splitter.pages
            yield Message(f"cause.few_{plan.by}s" if has_too_few else "cause.empty_split", splits=", ".join(empty))
        if self._own_plan not in (None, plan):
            yield Message("cause.other_plan", plan=self._own_plan)
        if count := self.writers_in_several_splits:
            yield Message("cause.straddle_imported" if plan.by is SplitBy.WRITER else "cause.straddle", count=count)
        yield from (Message(CAVEATS[kind], count=count) for kind, count in self.test_split.items() if count)
        yield from (Message(key, count=self.left_out[kind]) for kind, key in OMISSIONS.items() if self.left_out[kind])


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
