"""Results go to standard output; progress and warnings go to standard error."""

import json
import sys
from collections.abc import Mapping
from typing import Annotated

import typer

from jazu.errors import JazuError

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
