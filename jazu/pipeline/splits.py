"""The split of every label in the project."""

from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import Connection, Engine

from jazu.core.label import Label
from jazu.core.unlabelled_crop import UnlabelledCrop
from jazu.datasets.splits import PageFacts, SplitBy, SplitPlan, split_pages
from jazu.store import splits as stored
from jazu.store.queries.labels import stream_labels
from jazu.store.queries.progress import campaign_progress
from jazu.store.settings import setting, setting_or_first, store_setting

_PLAN = "split plan"


@dataclass(frozen=True)
class Splitter:
    plan: SplitPlan
    pages: dict[int, PageFacts]
    first_copies: dict[str, str | None]  # for an image that occurs twice, the split of its first crop

    def split_of(self, crop: Label | UnlabelledCrop) -> str | None:
        """None for a copy of an image that is already in another split, and for a page newer than this splitter."""
        split = self.own_split(crop.page_id, crop.fingerprint, crop.given_split, crop.writer)
        return split if self.first_copies.get(crop.fingerprint, split) == split else None

    def own_split(
        self, page_id: int | None, fingerprint: str, given: str | None = None, writer: str | None = None
    ) -> str | None:
        if given:
            return given
        if self.plan.by is SplitBy.CROP:
            return self.plan.by_content(fingerprint)
        if page_id is None:
            return self.plan.by_content(f"writer {writer}" if writer else fingerprint)
        return self.pages[page_id].split if page_id in self.pages else None

    def writer_of(self, label: Label) -> str:
        """A key for the writer, else the document, else nobody."""
        if page := self.pages.get(label.page_id or 0):
            return f"writer {page.writer}" if page.writer else f"document {page.document}"
        return f"writer {label.writer}" if label.writer else ""


def project_plan(connection: Connection) -> SplitPlan | None:
    """None until something has needed a split."""
    return SplitPlan.parse(text) if (text := setting(connection, _PLAN)) else None


def set_project_plan(engine: Engine, plan: SplitPlan) -> None:
    with engine.begin() as connection:
        store_setting(connection, _PLAN, str(plan))


def assign_splits(engine: Engine, plan: SplitPlan | None = None) -> Splitter:
    """Give a split to each page that lacks one under the plan. The first plan used becomes the project's."""
    with engine.begin() as connection:
        stored.lock_splits(connection)
        own_plan = SplitPlan.parse(setting_or_first(connection, _PLAN, str(plan or SplitPlan())))
        plan = plan or own_plan
        copies = stored.identical_crops(connection)
        if plan.by is not SplitBy.CROP:
            twins = [[crop.page_id for crop in crops if crop.page_id] for crops in copies]
            stored.store_splits(
                connection, str(plan), split_pages(plan, list(_pages(connection, plan).values()), twins)
            )
        splitter = Splitter(plan, _pages(connection, plan), {})
    for first, *_ in copies:
        splitter.first_copies[first.fingerprint] = splitter.own_split(
            first.page_id, first.fingerprint, first.given_split, first.writer
        )
    return splitter


def labels_with_splits(engine: Engine) -> Iterator[tuple[Label, str | None]]:
    with engine.connect() as connection:
        if campaign_progress(connection).accepted:
            splitter = assign_splits(engine)
            yield from ((label, splitter.split_of(label)) for label in stream_labels(connection))


def _pages(connection: Connection, plan: SplitPlan) -> dict[int, PageFacts]:
    return {row.id: PageFacts(**row._asdict()) for row in stored.pages_with_splits(connection, str(plan))}


class TrainingPages:
    """Tells the assisted policy which crops are for training. One that has no split yet is not."""

    def __init__(self) -> None:
        self._splitter: Splitter | None = None
        self._assigned_at: tuple[SplitPlan | None, int] | None = None

    def refresh(self, engine: Engine) -> None:
        with engine.connect() as connection:
            state = project_plan(connection), stored.page_count(connection)
        if state != self._assigned_at:
            self._splitter = assign_splits(engine)
            self._assigned_at = self._splitter.plan, state[1]

    def is_for_training(self, page_id: int | None, fingerprint: str, writer: str | None) -> bool:
        return self._splitter is not None and self._splitter.own_split(page_id, fingerprint, writer=writer) == "train"
