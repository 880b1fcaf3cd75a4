"""Users' JSON, read a record at a time. Objects are the rows of a table, whose header is their keys."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from jazu.errors import BadFile
from jazu.messages import Message
from jazu.text.file_encoding import TextFile
from jazu.text.tables.cells import Grid, NotText, NumberedCells

RECORD_SUFFIXES = (".jsonl", ".ndjson")
_RECORDS_FOR_KEYS = 1000
_MARK = re.compile(r"\s*([][{}:,]?)\s*")

# A label written as a bare number keeps its digits.
JSON_DECODER = json.JSONDecoder(parse_int=str, parse_float=str)

Records = Callable[[], Iterable[tuple[int, object]]]  # each with its number


@contextmanager
def naming_json_errors(path: Path, first_line: int = 1) -> Iterator[None]:
    try:
        yield
    except json.JSONDecodeError as error:
        number = first_line + error.lineno - 1
        raise BadFile(path, Message("bad_text.not_json", number=number, detail=error.msg)) from None
    except RecursionError:
        raise BadFile(path, Message("bad_text.deep_json")) from None


def records_grid(file: TextFile) -> Grid:
    """One object a line."""

    def records() -> Iterator[tuple[int, object]]:
        for number, line in enumerate(file.lines(), start=1):
            if line.strip():
                with naming_json_errors(file.path, number):
                    record = JSON_DECODER.decode(line)
                yield number, record

    return grid_of(file.path, records, "JSON lines")


def grid_of(path: Path, records: Records, form: str) -> Grid:
    def objects() -> Iterator[tuple[int, Mapping[str, object]]]:
        for number, record in records():
            if not isinstance(record, dict):
                raise BadFile(path, Message("bad_table.not_a_record", number=number))
            yield number, record

    for _ in objects():  # so that a torn record stops a command before it has done anything
        pass
    keys = list({key: None for _, record in islice(objects(), _RECORDS_FOR_KEYS) for key in record})

    def rows() -> Iterator[NumberedCells]:
        yield 0, keys
        yield from ((number, [_as_cell(record.get(key)) for key in keys]) for number, record in objects())

    return Grid(rows, form, has_header=True)


def members_of(path: Path, text: str) -> Iterator[tuple[str | None, object]]:
    """An object's keys and values, or an array's items. Parsed whole, they would take 10 times the file's size."""
    place = 0

    def mark(*allowed: str) -> str:
        nonlocal place
        found = _MARK.match(text, place)
        if found is None or found[1] not in allowed:
            raise json.JSONDecodeError(f"Expecting {' or '.join(allowed)}", text, found.start(1) if found else place)
        place = found.end()
        return found[1]

    with naming_json_errors(path):
        closing = "}" if mark("{", "[") == "{" else "]"
        last = mark(closing) if text.startswith(closing, place) else ","
        while last == ",":
            key = None
            if closing == "}":
                key, place = JSON_DECODER.raw_decode(text, place)
                mark(":")
            value, place = JSON_DECODER.raw_decode(text, place)
            yield None if closing == "]" else str(key), value
            last = mark(",", closing)
        if place < len(text):
            raise json.JSONDecodeError("Extra data", text, place)


def _as_cell(value: object) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return str(value) if type(value) is int else NotText(str(value)[:100])
