"""Tables as people save them: as text or a spreadsheet, with or without a header, a title or quoting."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from jazu.errors import BadFile, JazuError
from jazu.messages import Message, joined
from jazu.text.file_encoding import Opener, TextFile, naming_os_errors, open_on_disk
from jazu.text.tables.cells import Grid, NotText, NumberedCells, possible_grids
from jazu.text.tables.json_records import RECORD_SUFFIXES, records_grid
from jazu.text.tables.layout import TableLayout, UnclearLayout, WantedColumns, find_layout, likeliest_grid
from jazu.text.tables.spreadsheets import is_spreadsheet, read_sheets

SAMPLE_ROWS = 1000
_SAMPLE_CELLS = 200_000
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class TableOptions:
    """What the user has said about a table."""

    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # from role to a column's name or number
    sheet: str | None = None

    @classmethod
    def parse(cls, encoding: str | None, columns: Sequence[str] | None, sheet: str | None = None) -> "TableOptions":
        if bad := [choice for choice in columns or () if "=" not in choice]:
            raise JazuError(Message("bad_table.column_flag", given=repr(bad[0])))
        pairs = (choice.split("=", 1) for choice in columns or ())
        return cls(encoding, {role.strip().lower(): column.strip() for role, column in pairs}, sheet)


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: dict[str, str]  # by role; a cell that the row lacks is empty
    problem: str = ""  # why the cells cannot be trusted

    def error(self, path: Path) -> BadFile:
        return BadFile(path, joined([Message("in_file.line", number=self.line), self.problem], ": "))


@dataclass(frozen=True)
class Table:
    """Its columns are settled when it is opened, and its rows are read as they are asked for."""

    grid: Grid
    wanted: WantedColumns
    layout: TableLayout

    @classmethod
    def of(cls, path: Path, grids: Sequence[Grid], wanted: WantedColumns, options: TableOptions) -> "Table":
        """`grids` are the ways in which the file might be cut into cells."""
        if unknown := [role for role in options.columns if role not in wanted.roles]:
            raise JazuError(Message("bad_table.no_such_role", roles=", ".join(wanted.roles), given=repr(unknown[0])))
        chosen = {role: column for role, column in options.columns.items() if column or role in wanted.optional}
        samples = {grid: _sample(grid) for grid in grids}
        grid = likeliest_grid([(it, [cells for _, cells in rows]) for it, rows in samples.items()], wanted, chosen)
        if not samples[grid]:
            raise BadFile(path, Message("bad_table.empty"))
        try:
            return cls(grid, wanted, find_layout(grid, samples[grid], wanted, chosen))
        except UnclearLayout as error:
            raise BadFile(path, error.message) from None

    def __iter__(self) -> Iterator[Row]:
        layout, blank = self.layout, dict.fromkeys(self.wanted.roles, "")
        free_text = layout.places[self.wanted.free_text]
        for line, cells in self.grid.filled_rows():
            if line < layout.first_line or (cells == layout.header and not self.grid.has_header):
                continue  # Joined files repeat their header.
            problem, surplus = "", len(cells) - layout.width
            if surplus > 0 and layout.joins_surplus:
                end = free_text + surplus + 1
                cells = [*cells[:free_text], (self.grid.separator or " ").join(cells[free_text:end]), *cells[end:]]
            elif surplus > 0 and any(map(str.strip, cells[layout.width :])):
                problem = Message("bad_table.extra_cells")
            cells = cells + [""] * -surplus
            if isinstance(cells[free_text], NotText):
                problem = Message("bad_table.not_typed", role=self.wanted.free_text, value=cells[free_text][:40])
            yield Row(line, blank | {role: _value(cells[place]) for role, place in layout.places.items()}, problem)

    def description(self) -> str:
        layout = self.layout
        parts = [
            f"{role} is {layout.title_of(layout.places[role])}" for role in self.wanted.roles if role in layout.places
        ]
        text = f"{self.grid.form}{', no header' * (layout.header is None)}; {', '.join(parts)}"
        if layout.unused:
            text += f"; not used: {', '.join(map(layout.title_of, layout.unused[:10]))}"
        if layout.joins_surplus and any(len(cells) > layout.width for _, cells in _sample(self.grid)):
            text += f"; further separators in a row are part of its {self.wanted.free_text}"
        return text


def as_spreadsheet_text(text: str) -> str:
    """Keep a spreadsheet from running the text as a formula. Reading a table undoes this."""
    return f"'{text}" if text.lstrip("'").startswith(_FORMULA_STARTS) else text


def open_table(
    path: Path, wanted: WantedColumns, options: TableOptions | None = None, opener: Opener = open_on_disk
) -> Table:
    options = options or TableOptions()
    return Table.of(path, only_sheet(path, open_sheets(path, options, opener)), wanted, options)


def open_sheets(path: Path, options: TableOptions, opener: Opener) -> dict[str, list[Grid]]:
    """The possible grids of each sheet that the options allow. A text file has one sheet, with no name."""
    if path.is_file() or not path.exists():  # A pipe can be read only once.
        with naming_os_errors(path), opener(path) as file:
            if is_spreadsheet(file):
                return _chosen_sheets(path, read_sheets(path, opener), options.sheet)
    text = TextFile.checked(path, options.encoding, opener)
    return {"": [records_grid(text)] if path.suffix.lower() in RECORD_SUFFIXES else possible_grids(text)}


def only_sheet(path: Path, sheets: Mapping[str, list[Grid]]) -> list[Grid]:
    if len(sheets) > 1:
        raise BadFile(path, Message("bad_table.several_sheets", sheets=", ".join(map(repr, sheets))))
    return next(iter(sheets.values()))


def _chosen_sheets(path: Path, sheets: Mapping[str, Grid], choice: str | None) -> dict[str, list[Grid]]:
    if not sheets:
        raise BadFile(path, Message("bad_table.empty"))
    chosen = {name: [grid] for name, grid in sheets.items() if not choice or name.casefold() == choice.casefold()}
    if not chosen:
        raise BadFile(path, Message("bad_table.no_such_sheet", name=repr(choice), sheets=", ".join(map(repr, sheets))))
    return chosen


def _sample(grid: Grid) -> list[NumberedCells]:
    rows, size = [], 0
    for row in islice(grid.filled_rows(), SAMPLE_ROWS):
        rows.append(row)
        if (size := size + len(row[1])) > _SAMPLE_CELLS:
            break
    return rows


def _value(cell: str) -> str:
    text = cell.strip()
    return text[1:] if text.startswith("'") and text.lstrip("'").startswith(_FORMULA_STARTS) else text
