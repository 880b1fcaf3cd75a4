"""The one reader of datasets: it finds the files of labels, says how it takes each, and checks each label."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from jazu.datasets import entries
from jazu.datasets.entries import Entry, Provenance, UnusableLabel, crop_from_bytes
from jazu.datasets.export_folder import MANIFEST
from jazu.datasets.formats import IMPORTERS, labels_file
from jazu.datasets.formats.interface import Importer, ListedLabel, Listing, OnError
from jazu.datasets.formats.labelled_pages import cut_part, forget_page
from jazu.datasets.importing.folders import children, is_folder, open_file, start_of
from jazu.datasets.importing.image_files import ImageFiles, has_image_suffix, split_of_path
from jazu.datasets.splits import split_in_name, split_named
from jazu.errors import BadFile
from jazu.messages import Message
from jazu.text.comparing import normalise
from jazu.text.file_encoding import printable
from jazu.text.tables import TableOptions, open_table
from jazu.text.tables.layout import WantedColumns

MAX_FOLDERS_DOWN = 4
MAX_LABEL_CHARACTERS = 1000
SHOWN_LISTINGS = 6
SHOWN_ROWS = 3
_CONTROL_CHARACTER = re.compile("[\x00-\x1f\ud800-\udfff]")
_LAST_RESORT = [importer for importer in IMPORTERS if importer.is_last_resort]
_KNOWN_BY_NAME = [importer for importer in IMPORTERS if not importer.is_last_resort]

_SPLITS = WantedColumns(
    {"id": entries.FILE, "split": entries.SPLIT}, fit={"split": lambda cell: bool(split_named(cell))}, has_option=False
)
_PROVENANCE = WantedColumns(
    {"id": entries.FILE} | {name: (name,) for name in ("readers", "confidence", "model", "maintainer", "writer")},
    has_option=False,
)
_SIDECARS = {"splits.csv": _SPLITS, "hkr_splitting.csv": _SPLITS, "provenance.csv": _PROVENANCE}


class Dataset:
    """Opening it refuses whatever is unclear about it as a whole. Its rows are then read one at a time."""

    def __init__(self, path: Path, options: TableOptions | None = None) -> None:
        """`path` is a folder, a zip file, or a file of labels beside its images."""
        options = options or TableOptions()
        sources, top = _find_label_files(path), path if is_folder(path) else path.parent
        sidecars_in = cache(lambda folder: _SidecarTables(folder, options.encoding))
        self._parts: list[_ListingReader] = []
        self._unread = _unread_files(path, sources)
        for importer, files in sources:
            folder = files[0].parent
            images, above = ImageFiles(folder, top), (top / it for it in (folder / "_").relative_to(top).parents)
            sidecars = next((tables for tables in map(sidecars_in, above) if tables.paths), None)
            for listing in importer.open(files, options, images):
                own = listing.path.relative_to(top) if listing.path in files and path != listing.path else None
                split = (
                    listing.split or (own and split_in_name(own.stem)) or split_of_path(f"{folder.relative_to(top)}/")
                )
                self._parts.append(_ListingReader(listing, top, images, sidecars, split))
        if not any(part.has_rows() for part in self._parts):
            empty = self._parts[0].listing.path if len(self._parts) == 1 else path
            raise BadFile(empty, Message("bad_dataset.no_rows"))

    def description(self) -> str:
        """Which column was taken for what, with the first rows."""
        lines = [line for part in self._parts[:SHOWN_LISTINGS] for line in part.description()]
        if (others := len(self._parts) - SHOWN_LISTINGS) > 0:
            lines.append(f"And {others} more files or folders of labels.")
        if self._unread and not any(part.sidecars for part in self._parts):
            lines.append(f"Not read, though they may hold labels or splits: {', '.join(self._unread)}.")
        return printable("\n".join(lines))

    def row_count(self) -> int:
        return sum(1 for part in self._parts for _ in part.listing.labels(lambda _: None))

    def entries(self, on_error: OnError) -> Iterator[Entry]:
        """Each row that cannot be used goes to `on_error`."""
        forget_page()
        for part in self._parts:
            for listed in part.listing.labels(on_error):
                try:
                    yield part.entry(listed)
                except UnusableLabel as error:
                    on_error(listed.error(error.message))


def read_dataset(path: Path, on_error: OnError, encoding: str | None = None) -> list[Entry]:
    return list(Dataset(path, TableOptions(encoding)).entries(on_error))


@dataclass(frozen=True)
class _ListingReader:
    listing: Listing
    top: Path
    images: ImageFiles
    sidecars: "_SidecarTables | None"
    split: str | None  # by the name of its sheet, file or folder

    def has_rows(self) -> bool:
        problems: list[BadFile] = []
        return next(self.listing.labels(problems.append), None) is not None or bool(problems)

    def description(self) -> Iterator[str]:
        more = f"; more from {', '.join(path.name for path in self.sidecars.paths)}" if self.sidecars else ""
        yield f"{self.listing.path}: {self.listing.description}{more}."
        for listed in islice(self.listing.labels(lambda _: None), SHOWN_ROWS):
            try:
                entry = self.entry(listed)
                about = f", split {entry.split}" * bool(entry.split) + f", writer {entry.writer}" * bool(entry.writer)
            except UnusableLabel:
                about = ", which cannot be used"
            yield f"  {listed.name[:80]}: {str(listed.text or '')[:80]!r}{about}"

    def entry(self, listed: ListedLabel) -> Entry:
        """A column outranks splits.csv, which outranks the names of files and folders."""
        text, name, extract = _label(listed), listed.name, None
        if listed.embedded is not None:
            path = listed.source / name.replace("\\", "/").rpartition("/")[2]
            extract = partial(crop_from_bytes, listed.embedded, path)
        else:
            name = self.images.find(name, split_named(listed.split) or self.split if listed.split else self.split)
            path = self.top / name
        if listed.part:
            path, extract = listed.source / listed.key.replace("/", " "), partial(cut_part, path, listed.part)
        keys = [listed.key] if listed.part else [name, listed.key]
        writer, provenance = self.sidecars.origin_of(keys) if self.sidecars else ("", Provenance())
        given = listed.split or (self.sidecars.split_of(keys) if self.sidecars else "")
        if given and not split_named(given):
            raise UnusableLabel(Message("bad_label.split", name=repr(given)))
        split = split_named(given) if given else self.split or split_of_path(name)
        return Entry(path, text, split, _writer(listed.writer or writer), provenance, listed.position, extract)


def _label(listed: ListedLabel) -> str:
    if listed.problem:
        raise UnusableLabel(listed.problem)
    if not isinstance(listed.text, str | None):
        raise UnusableLabel(Message("bad_label.not_text", name=repr(listed.name)))
    text = normalise(listed.text or "")
    if not text:
        raise UnusableLabel(Message("bad_label.empty", name=repr(listed.name)))
    if len(text) > MAX_LABEL_CHARACTERS:
        raise UnusableLabel(Message("bad_label.too_long", name=repr(listed.name), most=MAX_LABEL_CHARACTERS))
    if _CONTROL_CHARACTER.search(text):
        raise UnusableLabel(Message("bad_label.control_character", name=repr(listed.name)))
    return text


def _writer(name: str) -> str | None:
    if _CONTROL_CHARACTER.search(name := normalise(name)):
        raise UnusableLabel(Message("bad_label.writer"))
    return name or None


class _SidecarTables:
    """splits.csv and provenance.csv, which say more about the labels in and below their folder."""

    def __init__(self, folder: Path, encoding: str | None) -> None:
        self.paths = [folder / name for name in sorted(children(folder)) if name.lower() in _SIDECARS]
        self._splits: dict[str, tuple[str, ...]] = {}
        self._origins: dict[str, tuple[str, ...]] = {}
        for path in self.paths:
            wanted = _SIDECARS[path.name.lower()]
            rows = self._splits if wanted is _SPLITS else self._origins
            for row in open_table(path, wanted, TableOptions(encoding), open_file):
                name, *cells = row.cells.values()
                rows.update(dict.fromkeys(_keys([name]), tuple(map(sys.intern, cells))))

    def split_of(self, names: Iterable[str]) -> str:
        return next((self._splits[key][0] for key in _keys(names) if key in self._splits), "")

    def origin_of(self, names: Iterable[str]) -> tuple[str, Provenance]:
        """The writer, and how the label was settled."""
        if (row := next((self._origins[key] for key in _keys(names) if key in self._origins), None)) is None:
            return "", Provenance()
        try:
            readers, confidence = int(row[0]), float(row[1].replace(",", ".")) if row[1] else None
        except ValueError:
            readers, confidence = -1, None
        if not (0 <= readers <= 1000 and 0 <= (confidence or 0) <= 1):
            raise UnusableLabel(Message("bad_label.provenance"))
        return row[4], Provenance(readers, confidence, row[2] == "1", row[3] == "1")


def _keys(names: Iterable[str]) -> list[str]:
    """Without the extension; with the folders first, and then without."""
    paths = (name.casefold().replace("\\", "/").removeprefix("./") for name in names if name)
    stems = [path.rpartition(".")[0] if has_image_suffix(path) else path for path in paths]
    return [*stems, *(stem.rpartition("/")[2] for stem in stems if "/" in stem)]


class _LabelFiles(NamedTuple):
    importer: Importer
    files: list[Path]  # of one folder


def _find_label_files(path: Path) -> list[_LabelFiles]:
    """The files that hold a dataset's labels, in any format that can be imported."""
    if not is_folder(path):
        return [_named_file(path)]
    for importers in (_KNOWN_BY_NAME, _LAST_RESORT):
        if sources := list(_search(path, importers, MAX_FOLDERS_DOWN)):
            return sources
    raise BadFile(path, Message("bad_dataset.none"))


def _unread_files(path: Path, sources: Sequence[_LabelFiles]) -> list[str]:
    """The files at the top of a dataset that are not read, though their names speak of labels or of a split."""
    read = {file.name for source in sources for file in source.files if file.parent == path}
    files = sorted(name for name, is_a_folder in children(path).items() if not (is_a_folder or name in read))
    stems = {name: name.rpartition(".")[0].lower() for name in files if not has_image_suffix(name)}
    return [name for name, stem in stems.items() if stem == "labels" or split_in_name(stem)]


def _named_file(path: Path) -> _LabelFiles:
    """A file that no format knows is taken for a table."""
    if path.is_file() or not path.exists():
        open_file(path).close()
        for importer in _KNOWN_BY_NAME:
            if importer.find({path.name.lower(): path}):
                return _LabelFiles(importer, [path])
    assert labels_file.TABLE.importer
    return _LabelFiles(labels_file.TABLE.importer, [path])


def _search(folder: Path, importers: Sequence[Importer], depth: int) -> Iterator[_LabelFiles]:
    found = children(folder)
    inside = {name.lower(): folder / name for name in sorted(found) if not name.startswith("__")}
    if MANIFEST in inside and '"written_by": "jazu",\n  "format": "text"' in start_of(inside[MANIFEST]):
        raise BadFile(folder, Message("bad_dataset.transcripts"))
    source = next((_LabelFiles(importer, files) for importer in importers if (files := importer.find(inside))), None)
    if source:
        yield source
    if depth and not (source and source.importer.covers_subfolders):
        if "page" in inside:  # Transkribus writes each page in both formats.
            inside.pop("alto", None)
        for subfolder in (path for path in inside.values() if found[path.name]):
            yield from _search(subfolder, importers, depth - 1)
