"""A table of file names and texts beside the images. It is imported, and `jazu synth` writes one."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from jazu.datasets import columns
from jazu.datasets.formats.interface import Format, Importer, ListedLabel, OnError
from jazu.text.tables import read_table

_NAMES = ("labels.tsv", "labels.csv")


def append_label(image: Path, text: str) -> None:
    with image.with_name(_NAMES[0]).open("a", encoding="utf-8", newline="\n") as table:
        table.write(f"{image.name}\t{text}\n")


def _find(children: Mapping[str, Path]) -> Path | None:
    return next((children[name] for name in _NAMES if name in children), None)


def _read(path: Path, _: OnError, encoding: str | None) -> Iterator[ListedLabel]:
    optional = {"split": columns.SPLIT, "writer": columns.WRITER}
    for row in read_table(path, {"name": columns.FILE, "text": columns.TEXT}, optional, encoding):
        yield ListedLabel(path, f"line {row.line}: ", **row.cells)


FORMAT = Format("labels-table", importer=Importer(_find, _read, layouts=_NAMES, takes_any_file=True))
# A file of this name may as well be a list of classes, so the registry tries it last.
TXT_FORMAT = Format("labels-txt", importer=Importer(lambda children: children.get("labels.txt"), _read))
