"""A trained model as one zip file that holds only data. docs/formats.md describes its members."""

import io
import json
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

from jazu.errors import BadFile

FORMAT_VERSION = 1
MAX_MODEL_MB = 500


@dataclass(frozen=True)
class ModelFile:
    architecture: str
    alphabet: str
    height: int
    network: bytes  # ONNX
    weights: bytes  # NumPy .npz, from which training can go on
    trained_on: frozenset[str]  # image fingerprints, so that a model is never proved on its own training crops

    def to_bytes(self) -> bytes:
        description = {
            "format": FORMAT_VERSION,
            "architecture": self.architecture,
            "alphabet": self.alphabet,
            "height": self.height,
        }
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("model.json", json.dumps(description, ensure_ascii=False))
            archive.writestr("network.onnx", self.network)
            archive.writestr("weights.npz", self.weights)
            archive.writestr("trained_on.txt", "\n".join(sorted(self.trained_on)))
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes, name: Path | str) -> "ModelFile":
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                _check_size(sum(member.file_size for member in archive.infolist()), name)
                description = json.loads(archive.read("model.json"))
                if description["format"] > FORMAT_VERSION:
                    raise BadFile(name, "this model was saved by a newer jazu; upgrade jazu to use it")
                return cls(
                    architecture=str(description["architecture"]),
                    alphabet=str(description["alphabet"]),
                    height=int(description["height"]),
                    network=archive.read("network.onnx"),
                    weights=archive.read("weights.npz"),
                    trained_on=frozenset(archive.read("trained_on.txt").decode().split()),
                )
        except (zipfile.BadZipFile, zlib.error, KeyError, ValueError, TypeError):
            raise BadFile(name, "this is not a jazu model, or it is damaged") from None

    @classmethod
    def load(cls, path: Path) -> "ModelFile":
        try:
            _check_size(path.stat().st_size, path)
            return cls.from_bytes(path.read_bytes(), path)
        except OSError as error:
            raise BadFile.from_os_error(path, error) from error


def _check_size(size: int, name: Path | str) -> None:
    if size > MAX_MODEL_MB * 2**20:
        raise BadFile(name, f"a model may take at most {MAX_MODEL_MB} MB")
