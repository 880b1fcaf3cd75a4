"""Works out from a table's first rows which column is which, or says why that cannot be told."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce

from jazu.errors import JazuError
from jazu.messages import Message
from jazu.text.tables.cells import Grid, NumberedCells

MAX_TITLE_ROWS = 20
_SHOWN_COLUMNS = 12
_SHOWN_CHARACTERS = 30
_NUMBERED = re.compile(r"([1-9]\d{0,3})(-?)")  # 2 is the second column, and 2- all from there on
_FILE_NAME = re.compile(r"\.[A-Za-z]{3,4}$")

Columns = Mapping[str, Sequence[str]]  # each column's role, and the names that a header may give it, the best first
Rows = Sequence[list[str]]


class UnclearLayout(JazuError):
    """The cause, which the caller joins to the file's name."""


@dataclass(frozen=True)
class WantedColumns:
    """Without a header, the `required` columns are taken in their order. The last of them may hold any text."""

    required: Columns
    optional: Columns = field(default_factory=dict)
    # For a role whose cells show what they are, how well a cell fits it: from 0, not at all, upwards.
    fit: Mapping[str, Callable[[str], int]] = field(default_factory=dict)
    # Whether rows of the required columns make sense in that order.
    is_plausible: Callable[[Rows], bool] = lambda _: True
    has_option: bool = True  # whether --column applies to this table

    @property
    def roles(self) -> Columns:
        return {**self.required, **self.optional}

    @property
    def key(self) -> str:
        return next(iter(self.required))

    @property
    def free_text(self) -> str:
        return list(self.required)[-1]


@dataclass(frozen=True)
class TableLayout:
    places: dict[str, int]
    width: int
    header: list[str] | None
    first_line: int  # all before it is the title and the header
    joins_surplus: bool  # a row with too many cells has separators in its text
    unused: list[int]

    def title_of(self, place: int) -> str:
        name = _cell(self.header or [], place)
        return f"column {place + 1}" + (f" ({name[:_SHOWN_CHARACTERS]!r})" if name else "")


def likeliest_grid(samples: Sequence[tuple[Grid, Rows]], wanted: WantedColumns, chosen: Mapping[str, str]) -> Grid:
    def fitness(sample: tuple[Grid, Rows]) -> tuple[bool, int, int]:
        grid, rows = sample
        full = [cells for cells in rows if len(cells) >= len(wanted.required)]
        fit = wanted.fit.get(wanted.key, lambda _: 0)
        fitting = sum(any(fit(cell.strip()) for cell in cells[:_SHOWN_COLUMNS]) for cells in full)
        has_header = _known_header(rows, wanted, chosen) is not None
        if grid.separator == " ":  # Any prose has spaces, so they need more to speak for them.
            fitting = sum(bool(fit(cells[0])) and not re.search("[\t;,|]", cells[0]) for cells in full)
            return has_header, fitting, 0
        return has_header, fitting, len(full)

    return max(samples, key=fitness)[0]


def find_layout(
    grid: Grid, sample: Sequence[NumberedCells], wanted: WantedColumns, chosen: Mapping[str, str]
) -> TableLayout:
    """`chosen` gives roles their columns, by name or number. An empty choice leaves an optional role out."""
    rows = [cells for _, cells in sample]
    at = 0 if grid.has_header else _known_header(rows, wanted, chosen)
    start, at = _start_of_data(rows, wanted) if at is None else (at + 1, at)
    header, body = None if at is None else rows[at], rows[start:]
    first_line = sample[start][0] if body else sample[-1][0] + 1
    width, joins = _width(grid, header, body, wanted, chosen)
    body = [cells[:width] for cells in body]
    filled = [place for place in range(width) if any(_cell(cells, place) for cells in body)]

    places = _chosen_places(header, width, chosen)
    roles = {role: names for role, names in wanted.roles.items() if role not in chosen}
    named = _named_places(header or [], roles, set(places.values()))
    for role in (role for role in roles if role in wanted.fit):
        if (place := _place_by_content(role, named.get(role), body, filled, places, wanted)) is not None:
            named = {other: at for other, at in named.items() if at != place} | {role: place}
    places |= named
    missing = [role for role in wanted.required if role not in places]
    free = [place for place in filled if place not in places.values()]

    def unclear(cause: Message, roles: Sequence[str]) -> UnclearLayout:
        columns = _listing(header, body, filled or range(width))
        return UnclearLayout(Message("bad_table.unclear", cause=cause, columns=columns, advice=_advice(roles, wanted)))

    if header is not None:
        if missing:
            unnamed = reduce(lambda some, role: Message("bad_table.and_role", roles=some, role=role), missing)
            raise unclear(Message("bad_table.unnamed_roles", roles=unnamed), missing)
        for role in list(wanted.required)[1:]:
            if role in roles and _has_rival(header, places[role], free, roles[role]):
                raise unclear(Message("bad_table.several_columns", role=role), [role])
    elif missing:
        if len(free) > len(missing):
            free = [place for place in free if not _counts_the_rows(body, place)]
        if len(free) < len(missing):
            raise UnclearLayout(Message("bad_table.few_columns", roles=", ".join(wanted.required)))
        places |= dict(zip(missing, free, strict=False))
        ordered = [[_cell(cells, places[role]) for role in wanted.required] for cells in body]
        if len(free) > len(missing) or not (chosen or wanted.is_plausible(ordered)):
            if grid.separator == "," and wanted.has_option and len(free) > len(missing):
                whole = f"{wanted.free_text}={free[len(missing) - 1] + 1}-"
                raise unclear(Message("bad_table.no_header_or_quotes", whole=whole), missing)
            raise unclear(Message("bad_table.no_header"), missing)
    unused = [place for place in filled if place not in places.values()]
    return TableLayout(places, width, header, first_line, joins, unused)


def _cell(cells: Sequence[str], place: int) -> str:
    return cells[place].strip() if place < len(cells) else ""


def _filled(cells: list[str]) -> list[str]:
    return [cell.strip() for cell in cells if cell.strip()]


def _name(cell: str) -> str:
    return re.sub(r"[\W_]+", "", cell.casefold()) or cell.strip()


def _named_places(header: list[str], roles: Columns, taken: set[int]) -> dict[str, int]:
    names = [_name(cell) for cell in header]
    places: dict[str, int] = {}
    for role, known in roles.items():
        found = (at for name in known if name in names for at, own in enumerate(names) if own == name)
        if (place := next((at for at in found if at not in taken and at not in places.values()), None)) is not None:
            places[role] = place
    return places


def _known_header(rows: Rows, wanted: WantedColumns, chosen: Mapping[str, str]) -> int | None:
    """The row that names every required column, or all those that were chosen by name."""
    by_name = {role: [_name(name)] for role, name in chosen.items() if name and not _NUMBERED.fullmatch(name)}
    roles = by_name or wanted.required
    for at, cells in enumerate(rows[:MAX_TITLE_ROWS]):
        if len(_named_places(cells, roles, set())) == len(roles):
            return at
    return None


def _start_of_data(rows: Rows, wanted: WantedColumns) -> tuple[int, int | None]:
    """The first row of data, and the row above it if that seems to be a header in words of its own."""
    top, fit = rows[:MAX_TITLE_ROWS], wanted.fit.get(wanted.key, lambda _: 0)
    fitting = (
        at
        for at, cells in enumerate(top)
        if any(fit(cell) or _FILE_NAME.search(cell) for cell in _filled(cells)[:_SHOWN_COLUMNS])
    )
    full = [at for at, cells in enumerate(top) if len(_filled(cells)) >= len(wanted.required)]
    first = next(fitting, None)
    if not full:
        return first or 0, None
    if first is not None and first <= full[0]:
        return first, None
    if first is not None and wanted.key in wanted.fit:
        above = max(at for at in full if at < first)
        # A row with digits may be a label whose image is missing, and must then be reported.
        if _has_known_name(rows[above], wanted) or not re.search(r"\d", _filled(rows[above])[0]):
            return above + 1, above
    if _has_known_name(rows[full[0]], wanted) or _stands_apart(rows[full[0]], rows[full[0] + 1 :]):
        return full[0] + 1, full[0]
    return full[0], None


def _has_known_name(cells: list[str], wanted: WantedColumns) -> bool:
    """The last cell does not count, as a label may well be the word "text"."""
    return bool(_named_places(_filled(cells)[:-1], wanted.roles, set()))


def _stands_apart(first: list[str], below: Rows) -> bool:
    """Its cells are words that never come again, above a column in which all cells have digits or come again."""
    columns = [Counter(_cell(cells, place) for cells in below) for place in range(len(first))]
    if any(
        re.search(r"\d", cell) or (cell.strip() and cell.strip() in seen)
        for cell, seen in zip(first, columns, strict=True)
    ):
        return False
    alike = (seen and all(count > 1 or re.search(r"\d", cell) for cell, count in seen.items()) for seen in columns[:-1])
    return any(is_alike and cell.strip() for is_alike, cell in zip(alike, first, strict=False))


def _width(
    grid: Grid, header: list[str] | None, body: Rows, wanted: WantedColumns, chosen: Mapping[str, str]
) -> tuple[int, bool]:
    """How many columns there are, and whether the cells beyond them belong to the text."""
    if (choice := _NUMBERED.fullmatch(chosen.get(wanted.free_text, ""))) and choice[2]:
        return int(choice[1]), True
    may_be_in_text = grid.separator not in ("", "\t")
    if header is not None and may_be_in_text:
        return len(header), True
    widest = max(map(len, [header or [], *body]))
    if header is not None and 2 * sum(len(cells) > len(header) for cells in body) < len(body):
        return len(header), False
    if header is not None or not may_be_in_text:
        return widest, False
    if grid.separator == " " and not choice:
        return len(wanted.required), True
    full = [cells for cells in body if len(_filled(cells)) >= len(wanted.required)]
    narrowest = min(map(len, full), default=0)
    wide = [cells for cells in full if len(cells) > narrowest]
    is_prose = all(_continues(cells[at - 1], cells[at]) for cells in wide for at in range(narrowest, len(cells)))
    return (narrowest, True) if is_prose or 2 * len(wide) < len(full) else (widest, False)


def _continues(before: str, after: str) -> bool:
    """Whether a separator between them reads as punctuation, or as a decimal comma."""
    return after[:1] in ("", " ") or (before[-1:].isdigit() and after[0].isdigit())


def _chosen_places(header: list[str] | None, width: int, chosen: Mapping[str, str]) -> dict[str, int]:
    places: dict[str, int] = {}
    for role, choice in chosen.items():
        if numbered := _NUMBERED.fullmatch(choice):
            place = int(numbered[1]) - 1
        elif choice:
            place = _named_places(header or [], {role: [_name(choice)]}, set()).get(role, width)
        else:
            continue
        if place >= width:
            key = "bad_table.not_in_header" if header else "bad_table.no_such_column"
            names = ", ".join(map(repr, _filled(header or [])[:_SHOWN_COLUMNS]))
            raise UnclearLayout(Message(key, name=repr(choice), role=role, names=names))
        if place in places.values():
            raise UnclearLayout(Message("bad_table.chosen_twice", number=place + 1))
        places[role] = place
    return places


def _place_by_content(
    role: str, named: int | None, body: Rows, filled: list[int], taken: Mapping[str, int], wanted: WantedColumns
) -> int | None:
    """The column whose cells fit best. An optional role that no header names needs a column that fits throughout."""
    free = [place for place in filled[: 4 * _SHOWN_COLUMNS] if place not in taken.values()]
    fits = {place: [wanted.fit[role](_cell(cells, place)) for cells in body] for place in free}
    if role in wanted.optional:
        spare = len(filled) > len(wanted.required)
        return next((place for place in reversed(free) if named is None and spare and all(fits[place])), None)
    best = max(free, key=lambda place: (sum(fits[place]), place == named), default=None)
    return best if best is not None and any(fits[best]) else None


def _has_rival(header: list[str], place: int, free: list[int], known: Sequence[str]) -> bool:
    """The role's own name outranks its other names."""
    own = _name(header[place])
    rivals = [name for at in free if (name := _name(_cell(header, at))) in known]
    return own in rivals or (bool(rivals) and own != known[0])


def _counts_the_rows(body: Rows, place: int) -> bool:
    numbers = [_cell(cells, place) for cells in body]
    return place == 0 and any(numbers == [str(first + n) for n in range(len(body))] for first in (0, 1))


def _listing(header: list[str] | None, body: Rows, places: Sequence[int]) -> str:
    def column(place: int) -> str:
        name = _cell(header or [], place)[:_SHOWN_CHARACTERS]
        examples = [repr(cell[:_SHOWN_CHARACTERS]) for cells in body if (cell := _cell(cells, place))][:2]
        return f"{place + 1}" + f" {name!r}" * bool(name) + f" ({', '.join(examples)})" * bool(examples)

    return "; ".join(map(column, places[:_SHOWN_COLUMNS]))


def _advice(roles: Sequence[str], wanted: WantedColumns) -> Message:
    if not wanted.has_option:
        return Message("bad_table.give_header", header=",".join(wanted.required))
    return Message("bad_table.give_columns", flags=" ".join(f"--column {role}=COLUMN" for role in roles))
