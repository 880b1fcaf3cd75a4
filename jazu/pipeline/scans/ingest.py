"""Scans -> pages and crops in the database."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from pathlib import Path

from jazu.core.actors import Action, Actor
from jazu.core.pages.boxes import NewPage, crops_not_kept_yet, still_set_aside
from jazu.errors import BadFile
from jazu.images import count_pages
from jazu.images.loading import hash_of
from jazu.messages import Message
from jazu.pipeline.campaign import Campaign, chosen_alphabet_in
from jazu.pipeline.operating.processes import SPAWN, starting_children, usable_cores
from jazu.pipeline.scans.cutting import CutPage, PageTask, cut_page, prepare_worker
from jazu.pipeline.scans.editing import leave_out_of_page
from jazu.segmentation import Region
from jazu.store.pages import pages, regions
from jazu.store.pages.pages import form_regions
from jazu.text.file_encoding import printable

PAGES_AHEAD_PER_WORKER = 2


@dataclass(frozen=True)
class Scan:
    path: Path
    name: str
    writer: str | None = None

    @classmethod
    def at(cls, path: Path, writer: str | None = None) -> "Scan":
        return cls(path, printable(path), writer)


@dataclass
class Ingest:
    """One run: its options, and what it has done so far."""

    campaign: Campaign
    actor: Actor
    on_error: Callable[[BadFile], None]
    on_warning: Callable[[str], None]
    leave_out: Sequence[Region] = ()
    again: bool = False  # cut known pages anew
    hold: bool = False
    keep_all: bool = False  # set nothing aside
    new_pages: int = 0
    known_pages: int = 0
    new_crops: int = 0
    set_aside: int = 0

    def plan(self, scans: Iterable[Scan]) -> list[PageTask]:
        """List the pages to cut. A known file is passed over without decoding it."""
        tasks: list[PageTask] = []
        with self.campaign.read() as connection:
            alphabet, forms = chosen_alphabet_in(connection), form_regions(connection)
        for scan in scans:
            try:
                page_count, file_hash = count_pages(scan.path), hash_of(scan.path)
            except BadFile as error:
                self.on_error(BadFile(scan.name, error.cause))
                continue
            with self.campaign.write(self.actor, Action.ADD_SCANS) as connection:
                known = pages.stored_pages(connection, file_hash)
                if scan.writer:
                    pages.set_writer(connection, file_hash, scan.writer)
                for page in known.values() if self.leave_out else ():
                    leave_out_of_page(connection, page.id, self.leave_out)
            for number in range(1, page_count + 1):
                if number in known and not self.again:
                    self.known_pages += 1
                    continue
                own = known[number].left_out if number in known else [f.region for f in forms if f.is_on(number)]
                left_out = dict.fromkeys([*(Region(*region) for region in own), *self.leave_out])
                place = scan.path, scan.name, file_hash, number, page_count
                tasks.append(PageTask(*place, tuple(left_out), scan.writer, alphabet, self.keep_all))
        return tasks

    def store(self, task: PageTask, cut: CutPage | BadFile) -> None:
        if isinstance(cut, BadFile):
            self.on_error(cut)
            return
        if self._add_page(cut.page, task.writer):
            self.new_pages += 1
            self.new_crops += len(cut.page.crops)
            self.set_aside += len(cut.page.set_aside)
        else:
            self.known_pages += 1
            self._leave_out_of_known(cut.page)
            if not self.again:
                return
            self.new_crops += self._replace_untouched_crops(task, cut.page)
        if cut.seems_sideways:
            self.on_warning(Message("scan.sideways", page=task.title))
        elif not cut.page.crops:
            self.on_warning(Message("scan.no_words", page=task.title))

    def _add_page(self, page: NewPage, writer: str | None) -> bool:
        with self.campaign.write(self.actor, Action.ADD_SCANS) as connection:
            regions.lock_form_regions(connection, shared=True)
            if page_id := pages.add_page(connection, page, writer=writer, hold=self.hold):
                drawn_meanwhile = [form.region for form in form_regions(connection) if form.is_on(page.number)]
                leave_out_of_page(connection, page_id, drawn_meanwhile)
            else:
                connection.rollback()
        return page_id is not None

    def _leave_out_of_known(self, page: NewPage) -> None:
        with self.campaign.write(self.actor, Action.ADD_SCANS) as connection:
            leave_out_of_page(connection, pages.lock_stored_page(connection, page).id, page.left_out)

    def _replace_untouched_crops(self, task: PageTask, page: NewPage) -> int:
        """Return how many crops are new."""
        with self.campaign.write(self.actor, Action.ADD_SCANS) as connection:
            page_id, has_same_pixels = pages.lock_stored_page(connection, page)
            kept = pages.delete_untouched_crops(connection, page_id)
            if kept and not has_same_pixels:  # The new boxes would not fit the page that the answers belong to.
                self.on_warning(Message("scan.not_cut_again", page=task.title))
                connection.rollback()
                return 0
            if not has_same_pixels:
                pages.replace_image(connection, page_id, page)
            fresh = crops_not_kept_yet(page.crops, kept)
            pages.add_crops(connection, page_id, fresh)
            pages.store_set_aside(connection, page_id, still_set_aside(page.set_aside, kept))
        return len(fresh)


def cut_on_all_cores(tasks: Sequence[PageTask]) -> Iterator[tuple[PageTask, CutPage | BadFile]]:
    """Yield in the given order, so that the same scans always give the same ids."""
    waiting = deque(tasks)
    while waiting:
        try:
            yield from _cut(waiting, min(usable_cores(), len(waiting)))
        except BrokenProcessPool:
            # Any page in flight may be to blame. Alone, the first one either passes or is the one.
            suspect = waiting.popleft()
            try:
                yield from _cut(deque([suspect]), 1)
            except BrokenProcessPool:
                yield suspect, suspect.problem(Message("cause.crashed"))


def _cut(waiting: deque[PageTask], workers: int) -> Iterator[tuple[PageTask, CutPage | BadFile]]:
    pool = ProcessPoolExecutor(workers, SPAWN, prepare_worker)
    running: deque[Future[CutPage | BadFile]] = deque()
    try:
        while waiting:
            with starting_children():
                while len(running) < min(len(waiting), PAGES_AHEAD_PER_WORKER * workers):
                    running.append(pool.submit(cut_page, waiting[len(running)]))
            try:
                cut = running.popleft().result()
            except BrokenProcessPool:
                raise
            except Exception as error:
                cut = waiting[0].problem(Message("scan.not_cut", cause=f"{type(error).__name__}: {error}"))
            yield waiting.popleft(), cut
    finally:
        if waiting:  # interrupted: the pages in flight are of no use
            for process in list(pool._processes.values()):
                process.kill()
        pool.shutdown(cancel_futures=True)
