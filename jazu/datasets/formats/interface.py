"""What a dataset format provides, and what it is given: the labels to write, or the files to read."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Protocol

from jazu.datasets.entries import ExportedSample, Position
from jazu.datasets.export_folder import ExportFolder
from jazu.datasets.formats.labelled_pages import LabelledPage, PagePart
from jazu.datasets.importing.image_files import ImageFiles
from jazu.errors import BadFile
from jazu.messages import joined
from jazu.text.alphabets import Alphabet
from jazu.text.tables import TableOptions

if TYPE_CHECKING:
    from jazu.datasets.reports.statistics import Statistics

MAX_NAME_BYTES = 200
_UNSAFE = re.compile(r'[\x00-\x1f\\:*?"<>|]|^[. ]+')

OnError = Callable[[BadFile], None]


@dataclass(frozen=True)
class Transcript:
    """The text of one page."""

    name: str  # a relative path, with its extension
    text: str
    labels: int
    unlabelled: int


class Unit(Enum):
    SAMPLES = auto()
    LINES = auto()  # as samples; crops that have no page are left out
    PAGES = auto()  # the same
    TRANSCRIPTS = auto()  # the same, and there are no splits


@dataclass(frozen=True)
class ExportContents:
    """The first three are views of the same labels. A format goes through that of its `Unit`, to its end."""

    samples: Iterator[ExportedSample]
    pages: Iterator[LabelledPage]
    transcripts: Iterator[Transcript]
    alphabet: Alphabet
    statistics: Callable[[], "Statistics"]
    warnings: Callable[[], Iterable[str]]  # to be asked once the view has been gone through


@dataclass(frozen=True)
class Exporter:
    summary: str  # for the console; a message catalogue may translate it as `format.NAME`
    write: Callable[[ExportFolder, ExportContents], None]
    unit: Unit = Unit.SAMPLES
    # From an id, a split and a test part to a row of splits.csv, for a format whose loaders expect other names there.
    name_and_stage: Callable[[int, str, str], tuple[str, str]] | None = None


@dataclass(frozen=True, slots=True)
class ListedLabel:
    """A label as a file gives it, not yet checked."""

    source: Path
    place: Callable[[], str] | None  # says where in the source; few of the millions of labels are ever asked
    name: str  # of the image
    text: object
    split: str = ""
    writer: str = ""
    problem: str = ""  # why it cannot be used
    key: str = ""  # its id in splits.csv and provenance.csv, if that is not the image's name
    embedded: bytes | None = None  # the image, if the source holds it
    part: PagePart | None = None  # if the image is a whole page
    position: Position | None = None

    def error(self, cause: str) -> BadFile:
        return BadFile(self.source, joined([self.place(), cause], ": ") if self.place else cause)


@dataclass(frozen=True)
class Listing:
    """Labels in one file or in a folder of files. All that could make it unreadable as a whole has been checked."""

    path: Path
    description: str  # how it is being read, for the user to check
    labels: Callable[[OnError], Iterator[ListedLabel]]
    split: str | None = None


@dataclass(frozen=True)
class Importer:
    # Given a folder's children by their names in small letters, those that hold labels.
    find: Callable[[Mapping[str, Path]], list[Path]]
    # Given those, what the user has said about them, and the images within their reach.
    open: Callable[[list[Path], TableOptions, ImageFiles], Iterator[Listing]]
    layouts: tuple[str, ...] = ()  # what `find` looks for; the help lists these, and so does `bad_dataset.none`
    is_last_resort: bool = False  # tried only if no folder holds another format
    covers_subfolders: bool = True  # otherwise they are searched for more labels


@dataclass(frozen=True)
class Format:
    name: str
    exporter: Exporter | None = None
    importer: Importer | None = None


class SourcePage(Protocol):
    path: str
    number: int
    last_number: int


def transcript_names(pages: Sequence[SourcePage]) -> Iterator[str]:
    """Each source file's name, under as many of its folders as tell the files apart."""
    paths = [[_safe(part) for part in PurePosixPath(page.path).parts if part.strip("/.")] or ["page"] for page in pages]
    shared = next(
        (n for n, parts in enumerate(zip(*(path[:-1] for path in paths), strict=False)) if len(set(parts)) > 1), None
    )
    shared = min((len(path) - 1 for path in paths), default=0) if shared is None else shared
    taken = {"warnings"}
    for page, (*folders, file) in zip(pages, (path[shared:] for path in paths), strict=True):
        number = f"-{page.number:0{len(str(page.last_number))}}" if page.last_number > 1 else ""
        name = first = "/".join([*folders, (PurePosixPath(file).stem or file) + number])
        copy = 1
        while name.casefold() in taken:
            name = f"{first} ({(copy := copy + 1)})"
        taken.add(name.casefold())
        yield f"{name}.txt"


def _safe(part: str) -> str:
    return _UNSAFE.sub("_", part).encode()[:MAX_NAME_BYTES].decode(errors="ignore")
