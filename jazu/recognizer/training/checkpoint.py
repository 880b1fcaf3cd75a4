"""A training in progress, on disk."""

import io
import json
import time
import zipfile
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from pathlib import Path

from jazu.errors import BadFile
from jazu.recognizer.atomic_write import write_atomically
from jazu.recognizer.evaluation.pictures import Curve
from jazu.recognizer.training.weights import Arrays, from_npz, to_npz


@dataclass
class TrainingProgress:
    done: float = 0.0  # from 0 to 1, along the schedule
    steps: int = 0
    best_cer: float = float("inf")  # on the held-out crops; their loss, under the plateau schedule
    checks_without_gain: int = 0
    stopping_early: bool = False
    rate_cuts: int = 0


@dataclass(frozen=True)
class Checkpoint:
    task: str  # a digest of the labels, the network and the recipe, which a resumed training must share
    progress: TrainingProgress
    weights: Arrays
    best_weights: Arrays
    optimizer: Arrays

    def save(self, path: Path) -> None:
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            archive.writestr("checkpoint.json", json.dumps({"task": self.task, "progress": asdict(self.progress)}))
            archive.writestr("weights.npz", to_npz(self.weights))
            archive.writestr("best_weights.npz", to_npz(self.best_weights))
            archive.writestr("optimizer.npz", to_npz(self.optimizer))
        write_atomically(path, buffer.getvalue())

    @classmethod
    def load(cls, path: Path, task: str) -> "Checkpoint":
        try:
            with zipfile.ZipFile(path) as archive:
                description = json.loads(archive.read("checkpoint.json"))
                if description["task"] != task:
                    cause = "this checkpoint is of other labels, or of another network or recipe"
                    raise BadFile(path, f"{cause}; train without --resume")
                arrays = (from_npz(archive.read(f"{name}.npz")) for name in ("weights", "best_weights", "optimizer"))
                return cls(task, TrainingProgress(**description["progress"]), *arrays)
        except OSError as error:
            raise BadFile.from_os_error(path, error) from error
        except (zipfile.BadZipFile, EOFError, KeyError, ValueError, TypeError):
            raise BadFile(path, "this is not a checkpoint, or it is damaged") from None


@dataclass
class TrainingLog:
    losses: Curve = field(default_factory=list)  # one for each step
    validation_losses: Curve = field(default_factory=list)
    stalled: bool = False  # it ended because the held-out crops showed no more gain
    _started: float = field(default_factory=time.monotonic)

    def note_step(self, loss: float) -> None:
        self.losses.append((time.monotonic() - self._started, loss))

    def note_validation(self, measure: Callable[[], float]) -> float:
        """Return the seconds that it took. They are no training, so the curves leave them out."""
        before = time.monotonic()
        self.validation_losses.append((round(self.losses[-1][0], 2), round(measure(), 4)))
        spent = time.monotonic() - before
        self._started += spent
        return spent
