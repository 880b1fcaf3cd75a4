"""The IAM database's words.txt and lines.txt, with the writers from forms.txt. It is only imported."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path

from jazu.datasets.entries import Position
from jazu.datasets.formats.interface import Format, Importer, ListedLabel, Listing, OnError
from jazu.datasets.importing.folders import children, open_file, start_of
from jazu.datasets.importing.image_files import ImageFiles
from jazu.errors import BadFile
from jazu.messages import Message
from jazu.text.file_encoding import TextFile
from jazu.text.tables import TableOptions

_MOST_FILES_TO_TRY = 20
# An id, whether it was cut well, a grey level, perhaps a count of components, and a box.
_START = r"(?P<id>\S+)\s+(?P<state>ok|err?)\s+(?:-?\d+\s+)"
_WORD = re.compile(_START + r"{5,6}\S+\s+(?P<text>\S.*)")  # with a grammatical tag
_LINE = re.compile(_START + r"{6}(?P<text>\S.*)")
_ID = re.compile(r"(?P<form>[^-]+-[^-]+)-(?P<line>\d{1,9})(?:-(?P<word>\d{1,9}))?")


def _find(inside: Mapping[str, Path]) -> list[Path]:
    names = sorted((name for name in inside if name.endswith(".txt")), key=lambda name: (name != "words.txt", name))
    lists = (inside[name] for name in names[:_MOST_FILES_TO_TRY] if not name.startswith("sentences"))
    return next(([path] for path in lists if re.search(f"^{_START}{{5}}", start_of(path), re.MULTILINE)), [])


def _rows(file: TextFile) -> Iterator[tuple[int, str]]:
    return ((n, line.strip()) for n, line in enumerate(file.lines(), start=1) if line.strip() and line[0] != "#")


def _parse(row: str) -> re.Match[str] | None:
    """A line has one number fewer in its id than a word, and bars between its words."""
    place = _ID.fullmatch(row.split(maxsplit=1)[0])
    return _LINE.fullmatch(row) if place and not place["word"] else _WORD.fullmatch(row)


def _writers(folder: Path, encoding: str | None) -> dict[str, str]:
    forms = [
        TextFile.checked(folder / name, encoding, open_file) for name in children(folder) if name.lower() == "forms.txt"
    ]
    return {cells[0]: cells[1] for file in forms for _, row in _rows(file) if len(cells := row.split()) > 1}


def _open(found: list[Path], options: TableOptions, _: ImageFiles) -> Iterator[Listing]:
    (path,) = found
    file, writers = TextFile.checked(path, options.encoding, open_file), _writers(path.parent, options.encoding)

    def labels(on_error: OnError) -> Iterator[ListedLabel]:
        for number, row in _rows(file):
            if (label := _parse(row)) is None:
                on_error(BadFile(path, Message("bad_dataset.not_iam", number=number)))
            elif label["state"] == "ok":
                place = _ID.fullmatch(label["id"])
                text = label["text"].replace("|", " ") if label.re is _LINE else label["text"]
                writer = writers.get(place["form"], "") if place else ""
                position = Position(place["form"], place["line"], int(place["word"] or 0)) if place else None
                line = partial(Message, "in_file.line", number=number)
                yield ListedLabel(path, line, label["id"], text, writer=writer, position=position)

    about = "an IAM list; file is the first field, text is the last" + ", writer is from forms.txt" * bool(writers)
    if badly_cut := sum(bool((label := _parse(row)) and label["state"] != "ok") for _, row in _rows(file)):
        about += f"; {badly_cut} rows that it marks as badly cut are left out"
    yield Listing(path, about, labels)


IAM = Format("iam", importer=Importer(_find, _open, layouts=("IAM's words.txt",)))
