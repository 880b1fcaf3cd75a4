"""One file of image names and texts beside the images: a table, such as `jazu synth` writes, or JSON."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path

from jazu.datasets.export_folder import ExportFolder, as_json
from jazu.datasets.formats.interface import ExportContents, Exporter, Format, Importer, Listing
from jazu.datasets.importing.image_files import ImageFiles
from jazu.datasets.importing.label_tables import json_listing, table_listings
from jazu.datasets.splits import SPLITS, split_in_name
from jazu.errors import BadFile
from jazu.messages import Message
from jazu.text.tables import TableOptions
from jazu.text.tables.json_records import RECORD_SUFFIXES
from jazu.text.tables.spreadsheets import SPREADSHEET_SUFFIXES

_SUFFIXES = (".tsv", ".csv", *SPREADSHEET_SUFFIXES, *RECORD_SUFFIXES)
_NAMES = [f"labels{suffix}" for suffix in _SUFFIXES]
_NO_LABELS = ("readme", "licen", "warnings", "splits", "hkr_splitting", "provenance", "answers", "manifest", "syms")
_SHOWN_NAMES = 5
_WITH_ALL_LABELS = ("labels", "images/labels")  # The Scheidl baseline looks beside the images.


def _finder(*names: str) -> Callable[[Mapping[str, Path]], list[Path]]:
    """Finds the first of these files that is there."""
    return lambda inside: [inside[name] for name in names if name in inside][:1]


def _find_any(inside: Mapping[str, Path]) -> list[Path]:
    """One table for each split, or else the only one."""
    suffixes = (*_SUFFIXES, ".json", ".txt")
    tables = [path for name, path in inside.items() if name.endswith(suffixes) and not name.startswith(_NO_LABELS)]
    found = [path for path in tables if split_in_name(path.stem)] or tables
    if len({split_in_name(path.stem) for path in found}) < len(found):
        names = ", ".join(path.name for path in found[:_SHOWN_NAMES]) + ", …" * (len(found) > _SHOWN_NAMES)
        raise BadFile(found[0].parent, Message("bad_dataset.several_tables", names=names))
    return found


def _write_json(folder: ExportFolder, contents: ExportContents) -> None:
    """One object from file name to text, as docTR and SimpleHTR read it."""
    folder.make_folders("images")
    with ExitStack() as stack:
        files = {name: stack.enter_context(folder.text(f"{name}.json")) for name in (*_WITH_ALL_LABELS, *SPLITS)}
        before = dict.fromkeys(files, "{")
        for sample in contents.samples:
            folder.write(f"images/{sample.id}.jpg", sample.image.jpeg)
            for name in (*_WITH_ALL_LABELS, sample.split):
                files[name].write(f'{before[name]}\n"{sample.id}.jpg": {as_json(sample.text)}')
                before[name] = ","
        for name, file in files.items():
            file.write("\n}\n" if before[name] == "," else "{}\n")


def _open_json(found: list[Path], options: TableOptions, images: ImageFiles) -> Iterator[Listing]:
    return (json_listing(path, options, images) for path in found)


TABLE = Format(
    "labels-table", importer=Importer(_finder(*_NAMES), table_listings, layouts=("a table such as labels.tsv",))
)
JSON = Format(
    "labels-json",
    Exporter("One file of labels, for docTR and SimpleHTR", _write_json),
    Importer(_finder("labels.json"), _open_json, layouts=("labels.json",)),
)
# A file of this name may as well be a list of classes, so the registry tries it late.
TXT = Format("labels-txt", importer=Importer(_finder("labels.txt"), table_listings))
ANY_TABLE = Format("any-table", importer=Importer(_find_any, table_listings, is_last_resort=True))
