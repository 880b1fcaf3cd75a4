"""Finds datasets in a folder, in any format that can be imported, and checks each of their labels."""

from collections.abc import Iterator
from pathlib import Path, PureWindowsPath

from jazu.datasets import columns
from jazu.datasets.entries import Entry, Provenance
from jazu.datasets.formats import IMPORT_LAYOUTS, IMPORTERS
from jazu.datasets.formats.interface import Importer, ListedLabel, OnError
from jazu.datasets.image_files import ImageFiles, NoSuchImage
from jazu.datasets.splits import split_named
from jazu.errors import BadFile
from jazu.text.normalisation import normalise
from jazu.text.tables import read_table

MAX_FOLDERS_DOWN = 2
MAX_LABEL_CHARACTERS = 1000
_PROVENANCE_COLUMNS = {name: (name,) for name in ("readers", "confidence", "model", "maintainer", "writer")}


def read_dataset(path: Path, on_error: OnError, encoding: str | None = None) -> list[Entry]:
    """Read a folder, or a labels file beside its images. Each row that cannot be used goes to `on_error`.

    Subfolders named train, val and test (or valid, dev and so on) give their splits.
    """
    try:
        sources = [(path, _importer_of_file(path))] if path.is_file() else _find_sources(path, MAX_FOLDERS_DOWN)
    except OSError as error:
        raise BadFile.from_os_error(path, error) from error
    if not sources:
        raise BadFile(path, f"no dataset is here: expected {IMPORT_LAYOUTS}")
    return [
        entry
        for source, importer in sources
        for entry in _read_source(
            source, importer, None if path in (source, source.parent) else source.parent, on_error, encoding
        )
    ]


def _importer_of_file(path: Path) -> Importer:
    """By its extension; else the first that takes a file of any name."""
    by_suffix = [importer for importer in IMPORTERS if path.suffix.lower() in importer.file_suffixes]
    return (by_suffix or [importer for importer in IMPORTERS if importer.takes_any_file])[0]


def _find_sources(folder: Path, depth: int) -> list[tuple[Path, Importer]]:
    inside = {child.name.lower(): child for child in sorted(folder.iterdir()) if not child.name.startswith((".", "__"))}
    for importer in IMPORTERS:
        if source := importer.find(inside):
            return [(source, importer)]
    subfolders = [child for child in inside.values() if depth and child.is_dir()]
    return [source for subfolder in subfolders for source in _find_sources(subfolder, depth - 1)]


def _read_source(
    source: Path, importer: Importer, subfolder: Path | None, on_error: OnError, encoding: str | None
) -> Iterator[Entry]:
    images = ImageFiles(source.parent)
    splits = _side_table(source.parent, "splits.csv", {"split": columns.SPLIT}, encoding)
    origins = _side_table(source.parent, "provenance.csv", _PROVENANCE_COLUMNS, encoding)
    folder_split = split_named(subfolder.name) if subfolder else None
    for listed in importer.read(source, on_error, encoding):
        try:
            text = _label(listed)
            path = images.find(listed.name)
            split_name = listed.split or splits.get(path.stem.casefold(), {}).get("split", "")
            if split_name and not split_named(split_name):
                raise ValueError(f"the split {split_name!r} is not train, val or test")
            origin = origins.get(path.stem.casefold(), {})
            writer = listed.writer or origin.get("writer") or None
            yield Entry(path, text, split_named(split_name) or folder_split, writer, _provenance(origin))
        except (NoSuchImage, ValueError) as error:
            on_error(BadFile(listed.source, f"{listed.place}{error}"))


def _label(listed: ListedLabel) -> str:
    if not isinstance(listed.text, str | None):
        raise ValueError(f"the label of {listed.name!r} is not text")
    text = normalise(listed.text or "")
    if not text:
        raise ValueError(f"the label of {listed.name!r} is empty")
    if len(text) > MAX_LABEL_CHARACTERS:
        raise ValueError(f"the label of {listed.name!r} has over {MAX_LABEL_CHARACTERS} characters")
    if any(character < " " or "\ud800" <= character <= "\udfff" for character in text):
        raise ValueError(f"the label of {listed.name!r} has a control character")
    return text


def _side_table(
    folder: Path, name: str, wanted: dict[str, tuple[str, ...]] | dict[str, tuple[str]], encoding: str | None
) -> dict[str, dict[str, str]]:
    """Rows by the image's name without its extension."""
    path = next((child for child in folder.iterdir() if child.name.lower() == name), None)
    rows = read_table(path, {"id": columns.FILE, **wanted}, encoding=encoding) if path else []
    names = ((PureWindowsPath(row.cells["id"].casefold()), row.cells) for row in rows)
    return {key: cells for name, cells in names for key in (name.stem, name.name)}


def _provenance(origin: dict[str, str]) -> Provenance:
    if not origin:
        return Provenance()
    try:
        readers = int(origin["readers"])
        confidence = float(origin["confidence"].replace(",", ".")) if origin["confidence"] else None
    except ValueError:
        readers, confidence = -1, None
    if not (0 <= readers <= 1000 and 0 <= (confidence or 0) <= 1):
        raise ValueError("its row in provenance.csv needs a count of readers and a confidence from 0 to 1")
    return Provenance(readers, confidence, origin["model"] == "1", origin["maintainer"] == "1")
