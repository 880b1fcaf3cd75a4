"""Tables as people save them: any separator, with or without a header, a title or quoting."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from jazu.errors import BadFile
from jazu.text.file_encoding import read_text

SEPARATORS = "\t;,|"
MAX_TITLE_ROWS = 20
MAX_LINES_IN_A_CELL = 20
_SAMPLE_LINES = 500
_QUOTED = r'"((?:[^"]|"")*+)"'
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")

Columns = Mapping[str, Sequence[str]]  # each column's role, and the names that a header may give it


@dataclass(frozen=True)
class Row:
    line: int
    cells: dict[str, str]  # by role; a cell that the row lacks is empty


def as_spreadsheet_text(text: str) -> str:
    """Keep a spreadsheet from running the text as a formula. `read_table` undoes this."""
    return f"'{text}" if text.lstrip("'").startswith(_FORMULA_STARTS) else text


def read_table(path: Path, columns: Columns, optional: Columns | None = None, encoding: str | None = None) -> list[Row]:
    """Without a header, the required `columns` are taken in their order. The last of them may hold any text."""
    lines = read_text(path, encoding).split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        lines[0] = ""
    separator = declared[1] if declared else _find_separator(lines, columns)
    rows = [(line, cells) for line, cells in _split_rows(lines, separator) if any(map(str.strip, cells))]
    if not rows:
        raise BadFile(path, "the table is empty")

    roles = {**columns, **(optional or {})}
    header = next((n for n, (_, cells) in enumerate(rows[:MAX_TITLE_ROWS]) if _is_header(cells, columns)), None)
    if header is None:
        rows, places, width = _without_header(path, rows, columns)
    else:
        names = rows[header][1]
        rows = [row for row in rows[header + 1 :] if row[1] != names]  # joined files repeat their header
        places, width = _places(names, roles), len(names)
    free_text = places[list(columns)[-1]]
    return [Row(line, _pick(_fit(cells, width, free_text, separator), places, roles)) for line, cells in rows]


def _find_separator(lines: list[str], columns: Columns) -> str:
    sample = list(islice(filter(str.strip, lines), _SAMPLE_LINES))

    def fitness(separator: str) -> tuple[bool, int]:
        rows = [cells for _, cells in _split_rows(sample, separator)]
        has_header = any(_is_header(cells, columns) for cells in rows[:MAX_TITLE_ROWS])
        return has_header, sum(len(cells) >= len(columns) for cells in rows)

    return max(SEPARATORS, key=fitness)


def _split_rows(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """A quote that does not enclose a whole cell is an ordinary character."""
    mark = re.escape(separator)
    cell = re.compile(rf" *{_QUOTED} *(?={mark}|\Z)|([^{mark}]*)")
    left_open = re.compile(rf'(?:^|{mark})"(?:[^"{mark}]|""|{mark}(?! *"))*+\Z')
    uses_quoting = separator != "\t" or _tabs_use_quoting(lines)
    number = 0
    while number < len(lines):
        text, first = lines[number], number + 1
        number += 1
        if not uses_quoting or '"' not in text:
            yield first, text.split(separator)
            continue
        if text.count('"') % 2 and left_open.search(text):
            rest = _rest_of_cell(lines[number : number + MAX_LINES_IN_A_CELL], separator)
            text, number = "\n".join([text, *rest]), number + len(rest)
        cells, place = [], 0
        while place <= len(text) and (found := cell.match(text, place)):
            cells.append(found[2] if found[1] is None else found[1].replace('""', '"'))
            place = found.end() + 1
        yield first, cells


def _rest_of_cell(following: list[str], separator: str) -> list[str]:
    """The lines up to the closing quote, or none if one of them looks like a row of its own."""
    for count, line in enumerate(following, start=1):
        inside, closing, _ = line.replace('""', "").partition('"')
        if separator in inside.replace(f"{separator} ", "" if separator == "," else separator):
            break
        if closing:
            return following[:count]
    return []


def _tabs_use_quoting(lines: list[str]) -> bool:
    """In a plain TSV "сөз" keeps its quotes. A spreadsheet's shows itself by doubled quotes or a quoted first cell."""
    cells = [(place, cell) for line in lines if '"' in line for place, cell in enumerate(line.split("\t"))]
    quoted = [(place, re.fullmatch(_QUOTED, cell)) for place, cell in cells if '"' in cell]
    if not all(found for _, found in quoted):
        return False
    return any(found and (place == 0 or '""' in found[1]) for place, found in quoted)


def _places(cells: list[str], roles: Columns) -> dict[str, int]:
    names = [re.sub(r"[\W_]+", "", cell.casefold()) for cell in cells]
    places: dict[str, int] = {}
    for role, known in roles.items():
        free = (names.index(name) for name in known if name in names and names.index(name) not in places.values())
        if (place := next(free, None)) is not None:
            places[role] = place
    return places


def _is_header(cells: list[str], columns: Columns) -> bool:
    return len(_places(cells, columns)) == len(columns)


def _without_header(
    path: Path, rows: list[tuple[int, list[str]]], columns: Columns
) -> tuple[list[tuple[int, list[str]]], dict[str, int], int]:
    margin = min(next(place for place, cell in enumerate(cells) if cell.strip()) for _, cells in rows)
    full = [n for n, (_, cells) in enumerate(rows) if sum(bool(cell.strip()) for cell in cells) >= len(columns)]
    if not full:
        raise BadFile(path, f"it needs the columns {', '.join(columns)}, separated by tabs, commas or semicolons")
    widths = Counter(len(rows[n][1]) for n in full)
    width = min(widths, key=lambda size: (-widths[size], size))
    places = {role: margin + place for place, role in enumerate(columns)}

    def is_title(cells: list[str]) -> bool:
        filled = [cell for cell in cells if cell.strip()]
        return len(filled) == 1 and not re.search(r"\.[A-Za-z]{3,4}$", filled[0].strip())

    return [row for n, row in enumerate(rows) if n >= full[0] or not is_title(row[1])], places, width


def _fit(cells: list[str], width: int, free_text: int, separator: str) -> list[str]:
    """A row with too many cells has unquoted separators in its text."""
    surplus = len(cells) - width
    if surplus <= 0:
        return cells + [""] * -surplus
    end = free_text + surplus + 1
    return [*cells[:free_text], separator.join(cells[free_text:end]), *cells[end:]]


def _pick(cells: list[str], places: dict[str, int], roles: Columns) -> dict[str, str]:
    def value(role: str) -> str:
        text = cells[places[role]].strip() if places.get(role, len(cells)) < len(cells) else ""
        return text[1:] if text.startswith("'") and text.lstrip("'").startswith(_FORMULA_STARTS) else text

    return {role: value(role) for role in roles}
