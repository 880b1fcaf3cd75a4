"""The split of every label in the project."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum

from sqlalchemy import Connection

from jazu.core.actors import JAZU, Action, Actor
from jazu.core.consensus.labels import Label, UnlabelledCrop
from jazu.datasets.splits import (
    PageFacts,
    ReadyCrops,
    SplitBy,
    SplitPlan,
    WriterSplits,
    split_pages,
    writer_key,
    writer_splits,
)
from jazu.pipeline.campaign import Campaign
from jazu.store.consensus import splits as stored
from jazu.store.consensus.labels import stream_labels
from jazu.store.consensus.progress import campaign_progress
from jazu.store.settings import setting, setting_or_first, store_setting

_PLAN = "split plan"


class Omission(StrEnum):
    """Why a crop is in no split."""

    COPY = "identical_image_in_another_split"
    WRITER = "writer_in_another_split"
    ONE_READER = "one_reader_in_test"
    TOO_NEW = "page_added_meanwhile"


@dataclass(frozen=True)
class Splitter:
    plan: SplitPlan
    pages: dict[int, PageFacts] = field(default_factory=dict)
    writers: WriterSplits = field(default_factory=lambda: WriterSplits({}, frozenset()))
    published_crops: dict[str, str] = field(default_factory=dict)  # those with no page, by fingerprint
    first_copies: dict[str, str | None] = field(default_factory=dict)  # for an image that occurs twice

    def place(self, crop: Label | UnlabelledCrop) -> str | Omission:
        split = self.own_split(crop.page_id, crop.fingerprint, crop.given_split, crop.writer)
        if split is None:
            return Omission.TOO_NEW
        if self.first_copies.get(crop.fingerprint, split) != split:
            return Omission.COPY
        writer = self.named_writer(crop)
        if self.writers.splits.get(writer, split) != split and not (crop.given_split and writer in self.writers.mixed):
            return Omission.WRITER
        if split == "test" and isinstance(crop, Label) and crop.has_one_reader and not crop.given_split:
            return Omission.ONE_READER
        return split

    def split_of(self, crop: Label | UnlabelledCrop) -> str | None:
        return None if isinstance(place := self.place(crop), Omission) else place

    def own_split(
        self, page_id: int | None, fingerprint: str, given: str | None = None, writer: str | None = None
    ) -> str | None:
        if given:
            return given
        if self.plan.by is SplitBy.CROP:
            return self.plan.by_content(fingerprint)
        if page_id is not None:
            return self.pages[page_id].split if page_id in self.pages else None
        known = self.published_crops.get(fingerprint) or self.writers.splits.get(writer_key(writer or ""))
        return known or self.plan.by_content(f"writer {writer}" if writer else fingerprint)

    def named_writer(self, crop: Label | UnlabelledCrop) -> str:
        page = self.pages.get(crop.page_id or 0)
        return writer_key((page.writer if page else crop.writer) or "")

    def writer_of(self, label: Label) -> str:
        """A key for the writer, else the document, else nobody."""
        if writer := self.named_writer(label):
            return f"writer {writer}"
        return f"document {page.document}" if (page := self.pages.get(label.page_id or 0)) else ""


def project_plan(connection: Connection) -> SplitPlan | None:
    """None until something has needed a split."""
    return SplitPlan.parse(text) if (text := setting(connection, _PLAN)) else None


def set_project_plan(campaign: Campaign, actor: Actor, plan: SplitPlan) -> None:
    with campaign.write(actor, Action.SET_UP) as connection:
        store_setting(connection, _PLAN, str(plan))


def preview_splits(connection: Connection) -> Splitter:
    """What `assign_splits` would give now. Nothing is stored."""
    return _work_out(connection, project_plan(connection) or SplitPlan())[0]


def assign_splits(campaign: Campaign, actor: Actor, plan: SplitPlan | None = None) -> Splitter:
    """Give a split to each page that lacks one under the plan. The first plan used becomes the project's."""
    with campaign.write(actor, Action.SPLIT) as connection:
        stored.lock_splits(connection)
        own_plan = SplitPlan.parse(setting_or_first(connection, _PLAN, str(plan or SplitPlan())))
        splitter, changed = _work_out(connection, plan or own_plan)
        stored.store_splits(connection, str(splitter.plan), changed)
    return splitter


def publish_splits(campaign: Campaign, actor: Actor, plan: SplitPlan, splits: dict[str, str]) -> None:
    """From now on these never move. They go by a page's content hash, or the fingerprint of a crop that has none."""
    with campaign.write(actor, Action.SPLIT) as connection:
        stored.lock_splits(connection)
        stored.store_published(connection, str(plan), splits)


def labels_with_splits(campaign: Campaign, *, only_looking: bool = False) -> Iterator[tuple[Label, str | None]]:
    with campaign.read() as connection:
        if campaign_progress(connection).accepted:
            splitter = preview_splits(connection) if only_looking else assign_splits(campaign, JAZU)
            yield from ((label, splitter.split_of(label)) for label in stream_labels(connection))


def _work_out(connection: Connection, plan: SplitPlan) -> tuple[Splitter, dict[int, str]]:
    """With the pages whose split is not the stored one."""
    before = [PageFacts(**row._asdict()) for row in stored.pages_with_splits(connection, str(plan))]
    splitter, copies = Splitter(plan, {page.id: page for page in before}), stored.identical_crops(connection)
    if plan.by is SplitBy.WRITER:
        ready = (ReadyCrops._make(row) for row in stored.writers_of_ready_crops(connection, str(plan)))
        splitter = replace(splitter, writers=writer_splits(plan, before, ready))
    if plan.by is not SplitBy.CROP:
        homes, twins = splitter.writers.splits, [[it.page_id for it in crops if it.page_id] for crops in copies]
        named = (replace(page, writer=writer_key(page.writer or "") or None) for page in before)
        pages = [replace(page, split=page.published or homes.get(page.writer or "") or page.split) for page in named]
        fresh = split_pages(plan, pages, twins)
        splitter.pages.update((page.id, replace(page, split=fresh.get(page.id, page.split))) for page in pages)
        splitter.published_crops.update(stored.published_ready_crops(connection, str(plan)))
    for first, *_ in copies:
        splitter.first_copies[first.fingerprint] = splitter.own_split(
            first.page_id, first.fingerprint, first.given_split, first.writer
        )
    return splitter, {old.id: new for old in before if (new := splitter.pages[old.id].split) and new != old.split}


class TrainingPages:
    """Tells the assisted policy which crops are for training. The splits are stored only once a verdict is."""

    def __init__(self) -> None:
        self._splitter: Splitter | None = None
        self._state: tuple[SplitPlan | None, object] | None = None
        self._is_stored = self.is_relied_on = False

    def refresh(self, campaign: Campaign) -> None:
        with campaign.read() as connection:
            state = project_plan(connection), stored.pages_digest(connection)
            if state != self._state and not self.is_relied_on:
                self._splitter, self._state = preview_splits(connection), state
        if self.is_relied_on and not (self._is_stored and state == self._state):
            self._splitter = assign_splits(campaign, JAZU)
            self._state, self._is_stored = (self._splitter.plan, state[1]), True

    def is_for_training(self, page_id: int | None, fingerprint: str, writer: str | None) -> bool:
        return self._splitter is not None and self._splitter.own_split(page_id, fingerprint, writer=writer) == "train"
