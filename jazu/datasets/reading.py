"""Detects and reads KOHTD, HKR, labels.json, labels.tsv and labels.csv."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from jazu.datasets import columns
from jazu.datasets.entries import Entry, Provenance
from jazu.datasets.image_files import ImageFiles, NoSuchImage
from jazu.datasets.splits import split_named
from jazu.errors import BadFile
from jazu.text.file_encoding import read_text
from jazu.text.normalisation import normalise
from jazu.text.tables import read_table

LABEL_FILES = ("labels.tsv", "labels.csv", "labels.json", "labels.txt")
MAX_FOLDERS_DOWN = 2
MAX_LABEL_CHARACTERS = 1000
_PROVENANCE_COLUMNS = {name: (name,) for name in ("readers", "confidence", "model", "maintainer", "writer")}

OnError = Callable[[BadFile], None]


@dataclass(frozen=True, slots=True)
class _Listed:
    source: Path
    place: str  # where in the source, for messages
    name: str
    text: object
    split: str = ""
    writer: str = ""


def read_dataset(path: Path, on_error: OnError, encoding: str | None = None) -> list[Entry]:
    """Read a folder, or a labels file beside its images. Each row that cannot be used goes to `on_error`.

    Subfolders named train, val and test (or valid, dev and so on) give their splits.
    """
    try:
        sources = [path] if path.is_file() else _find_sources(path, MAX_FOLDERS_DOWN)
    except OSError as error:
        raise BadFile.from_os_error(path, error) from error
    if not sources:
        raise BadFile(path, "no dataset is here: expected ann/ and img/, labels.tsv, labels.csv or labels.json")
    return [
        entry
        for source in sources
        for entry in _read_source(
            source, None if path in (source, source.parent) else source.parent, on_error, encoding
        )
    ]


def _find_sources(folder: Path, depth: int) -> list[Path]:
    inside = {child.name.lower(): child for child in sorted(folder.iterdir()) if not child.name.startswith((".", "__"))}
    if "ann" in inside and inside["ann"].is_dir():
        return [inside["ann"]]
    if listed := [inside[name] for name in LABEL_FILES if name in inside]:
        return listed[:1]
    subfolders = [child for child in inside.values() if depth and child.is_dir()]
    return [source for subfolder in subfolders for source in _find_sources(subfolder, depth - 1)]


def _read_source(source: Path, subfolder: Path | None, on_error: OnError, encoding: str | None) -> Iterator[Entry]:
    images = ImageFiles(source.parent)
    splits = _side_table(source.parent, "splits.csv", {"split": columns.SPLIT}, encoding)
    origins = _side_table(source.parent, "provenance.csv", _PROVENANCE_COLUMNS, encoding)
    folder_split = split_named(subfolder.name) if subfolder else None
    for listed in _list(source, on_error, encoding):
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


def _list(source: Path, on_error: OnError, encoding: str | None) -> Iterator[_Listed]:
    if source.is_dir():
        yield from _list_annotations(source, on_error, encoding)
    elif source.suffix.lower() == ".json":
        yield from (_Listed(source, "", name, text) for name, text in _read_object(source, encoding).items())
    else:
        optional = {"split": columns.SPLIT, "writer": columns.WRITER}
        for row in read_table(source, {"name": columns.FILE, "text": columns.TEXT}, optional, encoding):
            yield _Listed(source, f"line {row.line}: ", **row.cells)


def _list_annotations(folder: Path, on_error: OnError, encoding: str | None) -> Iterator[_Listed]:
    for path in sorted(folder.iterdir(), key=lambda path: (len(path.name), path.name)):
        if path.suffix.lower() == ".json" and not path.name.startswith("."):
            try:
                annotation = _read_object(path, encoding)
            except BadFile as error:
                on_error(error)
            else:
                yield _Listed(path, "", str(annotation.get("name") or path.stem), annotation.get("description"))


def _read_object(path: Path, encoding: str | None) -> dict[str, object]:
    try:
        # A label written as a bare number keeps its digits.
        found = json.loads(read_text(path, encoding), parse_int=str, parse_float=str)
    except json.JSONDecodeError as error:
        raise BadFile(path, f"line {error.lineno} is not valid JSON ({error.msg})") from None
    except RecursionError:
        found = None
    if not isinstance(found, dict):
        raise BadFile(path, "it should hold one JSON object")
    return found


def _label(listed: _Listed) -> str:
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
