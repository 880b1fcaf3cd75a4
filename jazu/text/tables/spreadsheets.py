"""The sheets of an Excel or OpenDocument workbook, as cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from jazu.errors import BadFile
from jazu.messages import Message
from jazu.text.file_encoding import Opener
from jazu.text.tables.cells import Grid, NotText, NumberedCells

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

SPREADSHEET_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
MAX_UNPACKED_MB = 100
MOST_CELLS = 10_000_000  # of the rectangle around a sheet's values, which is held whole
_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]{1,3})(\d{1,7})"[^>]*(?<!/)>')


def is_spreadsheet(file: BinaryIO) -> bool:
    """By content, as programs give the name .xls to plain text too."""
    return file.read(4) in _SIGNATURES


def read_sheets(path: Path, opener: Opener) -> dict[str, Grid]:
    """The visible sheets that hold anything, by name."""
    from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetVisibleEnum

    try:
        with opener(path) as file:
            _check_size(path, file)
            file.seek(0)
            with CalamineWorkbook.from_filelike(file) as book:
                names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
                sheets = {name: book.get_sheet_by_name(name) for name in names}
    except PasswordError:
        raise BadFile(path, Message("bad_table.locked")) from None
    except (CalamineError, zipfile.BadZipFile, EOFError, NotImplementedError) as error:
        raise BadFile(path, Message("bad_table.damaged")) from error
    return {name: Grid(partial(_rows, sheet), f"sheet {name!r}") for name, sheet in sheets.items() if sheet.end}


def _check_size(path: Path, file: BinaryIO) -> None:
    too_large = BadFile(path, Message("bad_table.too_large", most=MAX_UNPACKED_MB))
    if file.seek(0, io.SEEK_END) > MAX_UNPACKED_MB * 2**20:
        raise too_large
    if not zipfile.is_zipfile(file):
        return
    with zipfile.ZipFile(file) as book:
        parts = [part for part in book.infolist() if part.filename.endswith((".xml", ".bin"))]
        if sum(part.file_size for part in parts) > MAX_UNPACKED_MB * 2**20:
            raise too_large
        for part in parts:
            width = height = 0
            for cell in _FILLED_CELL.finditer(book.read(part)):
                width, height = max(width, _column_number(cell[1])), max(height, int(cell[2]))
            if width * height > MOST_CELLS:
                raise BadFile(path, Message("bad_table.many_cells", most=f"{MOST_CELLS:,}"))


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _rows(sheet: "CalamineSheet") -> Iterator[NumberedCells]:
    margin = [""] * (sheet.start or (0, 0))[1]
    for number, values in enumerate(sheet.iter_rows(), start=1):
        yield number, margin + [_as_cell(value) for value in values]


def _as_cell(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e15 and value == int(value):
        return str(int(value))
    return NotText(value)
