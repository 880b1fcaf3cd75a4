"""A labelled crop, as a dataset on disk lists it and as an export writes it, and what tables call its columns."""

import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from jazu.errors import BadFile, JazuError
from jazu.messages import Message

if TYPE_CHECKING:
    from jazu.images.crop_image import CropImage

MAX_CROP_FILE_MB = 20
_LANGUAGES = tomllib.loads(Path(__file__).with_name("table_words.toml").read_text(encoding="utf-8"))


def words_for(meaning: str) -> tuple[str, ...]:
    """What people's tables call a column or a split, in every language of table_words.toml."""
    return tuple(word for language in _LANGUAGES.values() for word in language[meaning].split())


FILE = words_for("file")
TEXT = words_for("text")
SPLIT = words_for("split")
WRITER = words_for("writer")
TASK = (*words_for("task"), *FILE)
WORKER = words_for("worker")


class UnusableLabel(JazuError):
    """The cause, which the caller joins to the file and the place in it that gave the label."""


@dataclass(frozen=True, slots=True)
class Provenance:
    readers: int = 0
    confidence: float | None = None
    by_model: bool = False
    by_maintainer: bool = False


class Position(NamedTuple):
    """Where a crop stands. Of two neighbours in a line, the right one has the next number."""

    page: object
    line: object
    number: int


@dataclass(frozen=True, slots=True)
class Entry:
    path: Path  # of its file; for a part of a file, a name below that file's
    text: str
    split: str | None = None  # train, val or test, if the dataset says
    writer: str | None = None
    provenance: Provenance = Provenance()
    position: Position | None = None
    extract: Callable[[], "CropImage"] | None = None  # for a part of a file

    def load(self) -> "CropImage":
        return self.extract() if self.extract else load_crop(self.path)


@dataclass(frozen=True, slots=True)
class ExportedSample:
    id: int
    text: str
    split: str
    image: "CropImage"
    provenance: Provenance
    writer: str  # a pseudonym for the writer, or for the document where the writer is unknown
    test_part: str = ""  # test1 or test2


def load_crop(path: Path) -> "CropImage":
    from jazu.images.loading import read_start

    return crop_from_bytes(read_start(path, MAX_CROP_FILE_MB * 2**20 + 1), path)


def crop_from_bytes(data: bytes, path: Path) -> "CropImage":
    from jazu.images.crop_image import CropImage

    if len(data) > MAX_CROP_FILE_MB * 2**20:
        raise BadFile(path, Message("bad_dataset.large_crop", most=MAX_CROP_FILE_MB))
    return CropImage.from_file_bytes(data, str(path))
