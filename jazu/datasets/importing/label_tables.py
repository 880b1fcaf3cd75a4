"""Any table of images and their texts: delimited text, a spreadsheet, JSON or Parquet."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from jazu.datasets import entries
from jazu.datasets.formats.interface import ListedLabel, Listing, OnError
from jazu.datasets.importing.folders import open_file
from jazu.datasets.importing.image_files import ImageFiles
from jazu.datasets.splits import split_in_name, split_named
from jazu.errors import BadFile
from jazu.messages import Message
from jazu.text.file_encoding import read_text
from jazu.text.tables import SAMPLE_ROWS, Row, Table, TableOptions, only_sheet, open_sheets
from jazu.text.tables.cells import Grid, NotText, NumberedCells
from jazu.text.tables.json_records import grid_of, members_of
from jazu.text.tables.layout import WantedColumns

SPACE_TOKEN = "<space>"  # in PyLaia's lists, which put a space between all characters
_BATCH_ROWS = 256


def table_listings(paths: list[Path], options: TableOptions, images: ImageFiles) -> Iterator[Listing]:
    for path in paths:
        if path.suffix.lower() == ".json":
            yield json_listing(path, options, images)
        elif path.suffix.lower() == ".parquet":
            yield _parquet_listing(path, options, images)
        else:
            sheets = open_sheets(path, options, open_file)
            if not all(map(split_in_name, sheets)):
                only_sheet(path, sheets)
            for name, grids in sheets.items():
                split = split_in_name(name) if len(sheets) > 1 else None
                yield replace(_listing(path, grids, options, images), split=split)


def json_listing(path: Path, options: TableOptions, images: ImageFiles) -> Listing:
    text = read_text(path, options.encoding, open_file)
    if text.lstrip()[:1] == "[":
        grid = grid_of(path, lambda: enumerate((item for _, item in members_of(path, text)), start=1), "a JSON array")
        return _listing(path, [grid], options, images, "in_file.record")
    if not text.lstrip()[:1] == "{":
        raise BadFile(path, Message("bad_dataset.not_objects"))
    for _ in members_of(path, text):  # so that a torn file stops a command before it has done anything
        pass

    def labels(_: OnError) -> Iterator[ListedLabel]:
        return (ListedLabel(path, None, name or "", label) for name, label in members_of(path, text))

    return Listing(path, "one JSON object; file is the key, text is the value", labels)


def _wanted(images: ImageFiles) -> WantedColumns:
    return WantedColumns(
        {"file": entries.FILE, "text": entries.TEXT},
        {"split": entries.SPLIT, "writer": entries.WRITER},
        fit={"file": images.fit, "split": lambda cell: bool(split_named(cell))},
    )


def _listed(path: Path, row: Row, place_key: str) -> ListedLabel:
    cells, place = row.cells, partial(Message, place_key, number=row.line)
    return ListedLabel(path, place, cells["file"], cells["text"], cells["split"], cells["writer"], row.problem)


def _listing(
    path: Path, grids: Sequence[Grid], options: TableOptions, images: ImageFiles, place_key: str = "in_file.line"
) -> Listing:
    table = Table.of(path, grids, _wanted(images), options)
    is_spelt_out = any(SPACE_TOKEN in row.cells["text"].split() for row in islice(table, SAMPLE_ROWS))

    def labels(_: OnError) -> Iterator[ListedLabel]:
        for row in table:
            if is_spelt_out:
                row.cells["text"] = row.cells["text"].replace(" ", "").replace(SPACE_TOKEN, " ")
            yield _listed(path, row, place_key)

    return Listing(path, table.description() + "; texts are spelt out, as for PyLaia" * is_spelt_out, labels)


def _parquet_listing(path: Path, options: TableOptions, images: ImageFiles) -> Listing:
    file = _ParquetTable(path, options.columns.get("file"))
    if file.image_column is None:
        return _listing(path, [file.grid()], options, images, "in_file.row")
    chosen = replace(options, columns={**options.columns, "file": str(file.image_column + 1)})
    table = Table.of(path, [file.grid()], _wanted(images), chosen)

    def labels(_: OnError) -> Iterator[ListedLabel]:
        for row, image in zip(table, file.images(), strict=True):
            yield replace(_listed(path, row, "in_file.row"), embedded=image)

    return Listing(path, table.description(), labels)


class _ParquetTable:
    """A Parquet file as a table, and the images that it holds."""

    def __init__(self, path: Path, chosen_column: str | None) -> None:
        self._path = path
        with self._opened() as file:
            fields = list(file.schema_arrow)
        self._names = [field.name for field in fields]
        with_images = [place for place, field in enumerate(fields) if _holds_images(field.type)]
        self._others = [field.name for place, field in enumerate(fields) if place not in with_images]
        if chosen_column:
            with_images = [at for at in with_images if chosen_column in (self._names[at], str(at + 1))]
        if len(with_images) > 1:
            names = ", ".join(repr(self._names[place]) for place in with_images)
            raise BadFile(path, Message("bad_table.several_image_columns", names=names))
        self.image_column = with_images[0] if with_images else None

    def grid(self) -> Grid:
        """An image's cell is its name."""
        image = None if self.image_column is None else self._names[self.image_column]

        def rows() -> Iterator[NumberedCells]:
            yield 0, self._names
            for number, record in enumerate(self._records([*self._others, *[f"{image}.path"] * bool(image)]), start=1):
                if image:
                    record[image] = (record.get(image) or {}).get("path") or f"row {number}"
                yield number, [_as_cell(record.get(name)) for name in self._names]

        return Grid(rows, "Parquet", has_header=True)

    def images(self) -> Iterator[bytes | None]:
        """One for each row. None where the row only names a file."""
        name = self._names[self.image_column or 0]
        for record in self._records([name]):
            yield record[name].get("bytes") if isinstance(record[name], dict) else record[name]

    def _records(self, columns: list[str]) -> Iterator[dict[str, Any]]:
        with self._opened() as file:
            for batch in file.iter_batches(_BATCH_ROWS, columns=columns, use_threads=False):
                yield from batch.to_pylist()

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        import pyarrow
        from pyarrow import parquet

        with open_file(self._path) as file:
            try:
                yield parquet.ParquetFile(file, pre_buffer=False)
            except (pyarrow.ArrowException, OSError, UnicodeError) as error:
                raise BadFile(self._path, Message("bad_table.not_parquet")) from error


def _holds_images(kind: Any) -> bool:
    from pyarrow import types

    if types.is_struct(kind):
        return kind.get_field_index("bytes") >= 0
    return bool(types.is_binary(kind) or types.is_large_binary(kind))


def _as_cell(value: object) -> str:
    """A number is no label: in the `datasets` library it stands for a class."""
    return value or "" if value is None or isinstance(value, str) else NotText(str(value)[:100])
