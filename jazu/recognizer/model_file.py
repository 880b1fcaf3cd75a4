"""A trained model as one zip file that holds only data. docs/recognizer.md describes its members."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal, get_args

from jazu.errors import BadFile
from jazu.messages import Message
from jazu.recognizer.decoding.settings import Calibration, DecodingSettings
from jazu.recognizer.inference.letter_classifier import LetterTiles
from jazu.recognizer.preprocessing import PADDED_VERSION, SIDE_MARGIN_PX, VERSIONS, PaddedWord, Preprocessing

Decoding = Literal["ctc", "attention", "letters"]

# Format 2 adds the preprocessing's version.
FORMAT_VERSION = 2
MAX_MODEL_MB = 500
MAX_HEIGHT_PX = 256
# RuntimeError is zipfile's for a password or an unknown compression, and json's for endless nesting.
_SIGNS_OF_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, KeyError, ValueError, TypeError)


@dataclass(frozen=True)
class ModelFile:
    architecture: str
    alphabet: str
    preprocessing: Preprocessing
    calibration: Calibration
    network: bytes = field(repr=False)  # ONNX
    weights: bytes = field(repr=False)  # NumPy .npz, from which training can go on
    # Fingerprints of crops, so that a model is never proved on what it has learnt from.
    trained_on: frozenset[str] = field(repr=False)
    decoding: Decoding = "ctc"
    decoder: bytes = field(default=b"", repr=False)  # ONNX, for attention
    settings: DecodingSettings | None = None  # None until they are fitted to this network
    # The commonest labels of the user's own that it learnt from, with their counts. Older files do not say.
    labels: Mapping[str, int] | None = field(default=None, repr=False, hash=False)
    # Fingerprints of crops that it learnt from with no label. It never saw their labels, so it may be proved on them.
    adapted_to: frozenset[str] = field(default=frozenset(), repr=False)

    @property
    def learnt_from(self) -> frozenset[str]:
        """The fingerprints of all its crops, with a label or without."""
        return self.trained_on | self.adapted_to

    @property
    def learnt_labels(self) -> Mapping[str, int] | None:
        """The user's labels; None if it learnt from some, but they are unknown."""
        return {} if self.labels is None and not self.trained_on else self.labels

    def to_bytes(self) -> bytes:
        preprocessing = asdict(self.preprocessing)
        # What an older jazu can read right stays in its format.
        if self.preprocessing.version == 1:
            del preprocessing["version"]
        description = {
            "format": 1 if self.preprocessing.version == 1 else FORMAT_VERSION,
            "architecture": self.architecture,
            "alphabet": self.alphabet,
            "preprocessing": preprocessing,
            "calibration": asdict(self.calibration),
        }
        # Left out for CTC, so that a model saved without it keeps its bytes.
        if self.decoding != "ctc":
            description["decoding"] = self.decoding
        if self.settings:
            description["language"] = asdict(self.settings)
        members = {
            "model.json": json.dumps(description, ensure_ascii=False).encode(),
            "network.onnx": self.network,
            "weights.npz": self.weights,
            "trained_on.txt": "\n".join(sorted(self.trained_on)).encode(),
        }
        if self.decoder:
            members["decoder.onnx"] = self.decoder
        if self.labels is not None:
            members["labels.json"] = json.dumps(dict(self.labels), ensure_ascii=False).encode()
        if self.adapted_to:
            members["adapted_to.txt"] = "\n".join(sorted(self.adapted_to)).encode()
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, content in members.items():
                # A ZipInfo of its own carries no clock time, so one model always gives the same bytes.
                archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes, name: Path | str) -> "ModelFile":
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                _check_size(sum(member.file_size for member in archive.infolist()), name)
                description = {"decoding": "ctc"} | json.loads(archive.read("model.json"))
                decoding = description["decoding"]
                if description["format"] > FORMAT_VERSION or decoding not in get_args(Decoding):
                    raise BadFile(name, Message("bad_model.newer"))
                return cls(
                    architecture=str(description["architecture"]),
                    alphabet=str(description["alphabet"]),
                    preprocessing=_preprocessing(description["preprocessing"], decoding),
                    calibration=_calibration(description["calibration"]),
                    network=archive.read("network.onnx"),
                    weights=archive.read("weights.npz"),
                    trained_on=frozenset(archive.read("trained_on.txt").decode().split()),
                    decoding=decoding,
                    decoder=archive.read("decoder.onnx") if decoding == "attention" else b"",
                    settings=DecodingSettings.from_fields(description["language"])
                    if "language" in description
                    else None,
                    labels=_labels(archive.read("labels.json")) if "labels.json" in archive.namelist() else None,
                    adapted_to=_adapted_to(archive),
                )
        except (*_SIGNS_OF_DAMAGE, OverflowError):
            raise BadFile(name, Message("bad_model.damaged")) from None

    @classmethod
    def load(cls, path: Path) -> "ModelFile":
        try:
            _check_size(path.stat().st_size, path)
            return cls.from_bytes(path.read_bytes(), path)
        except OSError as error:
            raise BadFile.from_os_error(path, error) from error


def _preprocessing(fields: Any, decoding: Decoding) -> Preprocessing:
    version = int(dict(fields).get("version", 1))
    kind = LetterTiles if decoding == "letters" else PaddedWord if version == PADDED_VERSION else Preprocessing
    found = kind(int(fields["height"]), float(fields["x_height"]), float(fields["stroke_pitch"]), version)
    is_known = version in VERSIONS or (kind is PaddedWord and found.height > SIDE_MARGIN_PX)
    if not (1 <= found.x_height <= found.height <= MAX_HEIGHT_PX and found.stroke_pitch > 0 and is_known):
        raise ValueError(found)
    return found


def _calibration(fields: Any) -> Calibration:
    found = Calibration(float(fields["slope"]), float(fields["offset"]))
    if not math.isfinite(found.slope + found.offset):
        raise ValueError(found)
    return found


def _labels(content: bytes) -> dict[str, int]:
    found = dict(json.loads(content))
    if not all(isinstance(text, str) and isinstance(count, int) and 0 < count < 2**53 for text, count in found.items()):
        raise ValueError("labels.json")
    return found


def _adapted_to(archive: zipfile.ZipFile) -> frozenset[str]:
    return frozenset(archive.read("adapted_to.txt").decode().split() if "adapted_to.txt" in archive.namelist() else ())


def _check_size(size: int, name: Path | str) -> None:
    if size > MAX_MODEL_MB * 2**20:
        raise BadFile(name, Message("bad_model.too_large", most=MAX_MODEL_MB))


def learnt_fingerprints(model: bytes) -> Iterator[str]:
    """Of the crops that a stored model has learnt from, without loading the model or holding them all."""
    with zipfile.ZipFile(io.BytesIO(model)) as archive:
        for name in filter(archive.namelist().__contains__, ("trained_on.txt", "adapted_to.txt")):
            with io.TextIOWrapper(archive.open(name), "utf-8") as lines:
                yield from map(str.strip, lines)
