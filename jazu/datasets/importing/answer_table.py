"""A table of answers that were collected elsewhere."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from itertools import groupby, islice
from operator import itemgetter
from pathlib import Path

from jazu.datasets import entries
from jazu.datasets.importing.folders import children, is_folder
from jazu.errors import BadFile
from jazu.messages import Message
from jazu.text.tables.layout import Rows, WantedColumns

# Workers are weighed within a batch, which is held in memory many times over.
BATCH_ANSWERS = 100_000
BATCH_CHARACTERS = 10_000_000
_FEW_REPEATS = 0.75  # the share of distinct pairs

NumberedAnswer = tuple[str, int, str, str]  # task, line, worker, text


def _is_in_order(rows: Rows) -> bool:
    """Workers agree on a task's text far more often than one answers a task twice, or gives two tasks one text."""
    tasks_and_workers, tasks_and_texts, workers_and_texts = (
        len({(cells[one], cells[other]) for cells in rows}) for one, other in ((0, 1), (0, 2), (1, 2))
    )
    has_agreement = tasks_and_texts < _FEW_REPEATS * len(rows)
    return min(tasks_and_workers, len(rows) if has_agreement else workers_and_texts) >= _FEW_REPEATS * tasks_and_texts


ANSWERS = WantedColumns(
    {"task": entries.TASK, "worker": entries.WORKER, "text": entries.TEXT}, is_plausible=_is_in_order
)


def table_file(path: Path) -> Path:
    """In a folder or a zip file, the only file, or the one that is called answers."""
    while is_folder(path):
        names = sorted(children(path))
        named = names if len(names) == 1 else [name for name in names if name.lower().startswith("answers.")]
        if len(named) != 1 or (path / named[0]).is_symlink():
            raise BadFile(path, Message("bad_table.not_one_of_answers"))
        path /= named[0]
    return path


def in_batches(
    answers: Iterable[NumberedAnswer], most_a_task: int, on_surplus: Callable[[int], None]
) -> Iterator[list[NumberedAnswer]]:
    """Whole tasks, in the order in which they first come. They are sorted in a temporary file."""
    with closing(sqlite3.connect("")) as database:
        database.execute("CREATE TABLE answers (task, line, worker, text)")
        database.executemany("INSERT INTO answers VALUES (?, ?, ?, ?)", answers)
        ordered = database.execute("SELECT * FROM answers ORDER BY min(line) OVER (PARTITION BY task), line")
        batch: list[NumberedAnswer] = []
        size = 0
        for _, group in groupby(ordered, itemgetter(0)):
            batch += (given := list(islice(group, most_a_task)))
            size += sum(len(answer[3]) for answer in given)
            for surplus in group:  # noqa: B031  (what the slice left)
                on_surplus(surplus[1])
            if len(batch) >= BATCH_ANSWERS or size >= BATCH_CHARACTERS:
                yield batch
                batch, size = [], 0
        if batch:
            yield batch
