"""Who wrote a scan: from its folder, its name, or a table."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from jazu.datasets import entries
from jazu.datasets.importing.image_files import has_image_suffix
from jazu.datasets.splits import writer_key
from jazu.errors import BadFile, JazuError
from jazu.messages import Message
from jazu.text.comparing import normalise
from jazu.text.tables import TableOptions, open_table
from jazu.text.tables.layout import WantedColumns
from jazu.text.tables.spreadsheets import SPREADSHEET_SUFFIXES

WriterOf = Callable[[Path], str | None]
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", *SPREADSHEET_SUFFIXES)
_WANTED = WantedColumns({"file": entries.FILE, "writer": entries.WRITER}, fit={"file": has_image_suffix})


def writer_source(
    source: str, options: TableOptions | None = None, on_note: Callable[[str], None] = lambda _: None
) -> WriterOf:
    """`source` is "folder", a table's path, or a regular expression whose first group is the writer."""
    if source == "folder":
        # With its parent's name, so that 7a/01 and 7b/01 are two people.
        return lambda path: writer_key("/".join(path.resolve().parent.parts[-2:]))
    if source.lower().endswith(_TABLE_SUFFIXES) or Path(source).is_file():
        return _from_table(Path(source), options, on_note)
    try:
        pattern = re.compile(source)
    except re.error as error:
        raise JazuError(Message("bad_dataset.writers_pattern", pattern=repr(source), detail=str(error))) from None
    return lambda path: (
        writer_key(found[min(1, pattern.groups)] or "") if (found := pattern.search(normalise(path.name))) else None
    )


def _from_table(table: Path, options: TableOptions | None, on_note: Callable[[str], None]) -> WriterOf:
    writers: dict[str, str] = {}
    rows = open_table(table, _WANTED, options)
    on_note(f"{table}: {rows.description()}.")
    for row in rows:
        if row.problem:
            raise row.error(table)
        name, writer = writer_key(row.cells["file"]).removeprefix("./"), writer_key(row.cells["writer"])
        if writers.setdefault(name, writer) != writer:
            raise BadFile(table, Message("bad_table.second_writer", number=row.line, name=repr(row.cells["file"])))

    def writer_of(path: Path) -> str | None:
        return next((writers[name] for name in _endings(path) if name in writers), None) or None

    return writer_of


def _endings(path: Path) -> Sequence[str]:
    """Longest first, each with and without the extension."""
    forms = path.absolute().parts, path.absolute().with_suffix("").parts
    return [writer_key(Path(*parts[start:]).as_posix()) for start in range(len(forms[0])) for parts in forms]
