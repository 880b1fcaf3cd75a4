"""A table's rows as lists of cells, before any column has a meaning, and how lines of text are cut into them."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice

from jazu.text.file_encoding import TextFile

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
MAX_LINES_IN_A_CELL = 20
SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[\s,;]*', re.IGNORECASE)  # Excel's
_QUOTED = r'"((?:[^"]|"")*+)"'
_FILE_NAME_WITH_SPACES = re.compile(r"\s*(\S.{0,200}?\.[A-Za-z]{3,4})(?:\s|$)")

NumberedCells = tuple[int, list[str]]  # with the number of their line, from 1


class NotText(str):
    """A spreadsheet's date or fraction. The file does not keep what was typed."""

    __slots__ = ()


@dataclass(frozen=True)
class Grid:
    rows: Callable[[], Iterator[NumberedCells]]  # each call starts again
    form: str  # such as "separated by tabs"
    separator: str = ""  # empty where a cell's end is never in doubt
    has_header: bool = False  # the form itself names the columns, in the first row

    def filled_rows(self) -> Iterator[NumberedCells]:
        return (row for row in self.rows() if any(map(str.strip, row[1])))


def possible_grids(file: TextFile) -> list[Grid]:
    """One for each separator, the likelier first, unless the file declares its own. Quoting is optional."""
    declared = SEPARATOR_LINE.fullmatch(next(file.lines(), ""))
    tabs_are_quoted = _tabs_use_quoting(file.lines())

    def rows(separator: str) -> Iterator[NumberedCells]:
        lines = islice(enumerate(file.lines(), start=1), bool(declared), None)
        if separator == " ":
            return ((number, _split_at_spaces(line)) for number, line in lines)
        return _split_rows(lines, separator, separator != "\t" or tabs_are_quoted)

    return [
        Grid(partial(rows, mark), f"{file.encoding}, separated by {SEPARATORS.get(mark, repr(mark))}", mark)
        for mark in (declared[1] if declared else SEPARATORS)
    ]


def _split_at_spaces(line: str) -> list[str]:
    if name := _FILE_NAME_WITH_SPACES.match(line):
        return [name[1], *line[name.end() :].split()]
    return line.split()


def _split_rows(lines: Iterator[tuple[int, str]], separator: str, uses_quoting: bool) -> Iterator[NumberedCells]:
    """A quote that does not enclose a whole cell is an ordinary character."""
    mark = re.escape(separator)
    cell = re.compile(rf" *{_QUOTED} *(?={mark}|\Z)|([^{mark}]*)")
    left_open = re.compile(rf'(?:^|{mark})"(?:[^"{mark}]|""|{mark}(?! *"))*+\Z')
    ahead: deque[tuple[int, str]] = deque()
    while line := ahead.popleft() if ahead else next(lines, None):
        first, text = line
        if not uses_quoting or '"' not in text:
            yield first, text.split(separator)
            continue
        if text.count('"') % 2 and left_open.search(text):
            ahead.extend(islice(lines, MAX_LINES_IN_A_CELL - len(ahead)))
            count = _lines_left_in_cell((following for _, following in ahead), separator)
            text = "\n".join([text, *(ahead.popleft()[1] for _ in range(count))])
        cells, place = [], 0
        while place <= len(text) and (found := cell.match(text, place)):
            cells.append(found[2] if found[1] is None else found[1].replace('""', '"'))
            place = found.end() + 1
        yield first, cells


def _lines_left_in_cell(following: Iterable[str], separator: str) -> int:
    """Up to the closing quote, or none if one of them looks like a row of its own."""
    for count, line in enumerate(following, start=1):
        inside, closing, _ = line.replace('""', "").partition('"')
        if separator in inside.replace(f"{separator} ", "" if separator == "," else separator):
            break
        if closing:
            return count
    return 0


def _tabs_use_quoting(lines: Iterable[str]) -> bool:
    """In a plain TSV "сөз" keeps its quotes. A spreadsheet's shows itself by doubled quotes or a quoted first cell."""
    is_shown = False
    for line in lines:
        for place, cell in enumerate(line.split("\t") if '"' in line else ()):
            if '"' in cell:
                if not (found := re.fullmatch(_QUOTED, cell)):
                    return False
                is_shown = is_shown or place == 0 or '""' in found[1]
    return is_shown
