"""Results go to standard output; progress and warnings go to standard error."""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated

import typer

from jazu.errors import JazuError

LOG_PROGRESS_SECONDS = 5

EncodingFlag = Annotated[
    str | None, typer.Option(help="The encoding of text files that do not show it, such as kz1048.")
]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]


def print_json(record: Mapping[str, object]) -> None:
    print(json.dumps(record, ensure_ascii=False), flush=True)


def warn(message: object) -> None:
    print(message, file=sys.stderr, flush=True)


class Problems:
    """Names each input that could not be used, so that a command can do the rest and still fail."""

    def __init__(self) -> None:
        self.count = 0

    def report(self, error: JazuError) -> None:
        self.count += 1
        warn(f"Error: {error}")

    def exit_if_any(self) -> None:
        if self.count:
            raise typer.Exit(1)


def print_table(rows: Iterable[Sequence[object]]) -> None:
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


@contextmanager
def progress_of(work: str, total: int) -> Iterator[Callable[[], None]]:
    """Yield a function to call after each item. A terminal gets a bar; a log gets a line now and then."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    done, logged_at = 0, 0.0
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with Progress(*columns, console=console, disable=not (console.is_terminal and total)) as bar:
        task = bar.add_task(work, total=total)

        def advance() -> None:
            nonlocal done, logged_at
            done += 1
            if done == total or time.monotonic() - logged_at > (0.1 if console.is_terminal else LOG_PROGRESS_SECONDS):
                logged_at = time.monotonic()
                bar.update(task, completed=done)
                if not console.is_terminal:
                    warn(f"{work}: {done} of {total}")

        yield advance
