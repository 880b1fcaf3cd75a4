"""A table of file names and texts beside the images. It is imported, and `jazu synth` writes one."""

from collections.abc import Mapping
from pathlib import Path

from jazu.datasets.formats.interface import Format, Importer
from jazu.datasets.importing.label_tables import table_listings
from jazu.datasets.splits import split_in_name
from jazu.errors import BadFile
from jazu.messages import Message
from jazu.text.tables.json_records import RECORD_SUFFIXES
from jazu.text.tables.spreadsheets import SPREADSHEET_SUFFIXES

_SUFFIXES = (".tsv", ".csv", *SPREADSHEET_SUFFIXES, *RECORD_SUFFIXES)
_NAMES = [f"labels{suffix}" for suffix in _SUFFIXES]
_NO_LABELS = ("readme", "licen", "warnings", "splits", "hkr_splitting", "provenance", "answers", "manifest", "syms")
_SHOWN_NAMES = 5


def append_label(image: Path, text: str) -> None:
    with image.with_name(_NAMES[0]).open("a", encoding="utf-8", newline="\n") as table:
        table.write(f"{image.name}\t{text}\n")


def _find(inside: Mapping[str, Path]) -> list[Path]:
    return [inside[name] for name in _NAMES if name in inside][:1]


def _find_txt(inside: Mapping[str, Path]) -> list[Path]:
    return [inside["labels.txt"]] if "labels.txt" in inside else []


def _find_any(inside: Mapping[str, Path]) -> list[Path]:
    """One table for each split, or else the only one."""
    suffixes = (*_SUFFIXES, ".json", ".txt")
    tables = [path for name, path in inside.items() if name.endswith(suffixes) and not name.startswith(_NO_LABELS)]
    found = [path for path in tables if split_in_name(path.stem)] or tables
    if len({split_in_name(path.stem) for path in found}) < len(found):
        names = ", ".join(path.name for path in found[:_SHOWN_NAMES]) + ", …" * (len(found) > _SHOWN_NAMES)
        raise BadFile(found[0].parent, Message("bad_dataset.several_tables", names=names))
    return found


FORMAT = Format("labels-table", importer=Importer(_find, table_listings, layouts=("a table such as labels.tsv",)))
# A file of this name may as well be a list of classes, so the registry tries it late.
TXT_FORMAT = Format("labels-txt", importer=Importer(_find_txt, table_listings))
ANY_NAME_FORMAT = Format("any-table", importer=Importer(_find_any, table_listings, is_last_resort=True))
