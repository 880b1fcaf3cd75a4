"""A labelled crop, as a dataset on disk lists it and as an export writes it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from jazu.errors import BadFile

if TYPE_CHECKING:
    from jazu.images.crop_image import CropImage

MAX_CROP_FILE_MB = 20


@dataclass(frozen=True, slots=True)
class Provenance:
    readers: int = 0
    confidence: float | None = None
    by_model: bool = False
    by_maintainer: bool = False


@dataclass(frozen=True, slots=True)
class Entry:
    path: Path
    text: str
    split: str | None = None  # train, val or test, if the dataset says
    writer: str | None = None
    provenance: Provenance = Provenance()

    def load(self) -> "CropImage":
        return load_crop(self.path)


@dataclass(frozen=True, slots=True)
class Sample:
    id: int
    text: str
    split: str
    image: "CropImage"
    provenance: Provenance
    writer: str  # a pseudonym for the writer, or for the document where the writer is unknown
    test_part: str = ""  # test1 or test2


def load_crop(path: Path) -> "CropImage":
    from jazu.images.crop_image import CropImage
    from jazu.images.loading import read_start

    if len(data := read_start(path, MAX_CROP_FILE_MB * 2**20 + 1)) > MAX_CROP_FILE_MB * 2**20:
        raise BadFile(path, f"a crop's file may take at most {MAX_CROP_FILE_MB} MB")
    return CropImage.from_file_bytes(data, str(path))
