"""`jazu train`: a model from a dataset, or from the project's labels."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jazu.cli.output import EncodingFlag, Problems, warn
from jazu.cli.project import ProjectFlag, open_project, settings_for
from jazu.cli.recognize import require_project
from jazu.errors import BadFile, JazuError

if TYPE_CHECKING:
    from jazu.datasets.entries import Entry
    from jazu.images.crop_image import CropImage
    from jazu.pipeline.campaign import Campaign
    from jazu.recognizer.model_file import ModelFile
    from jazu.recognizer.training.loop import OnStep
    from jazu.recognizer.training.trainer import Trainer

DEFAULT_OUT = Path("model.jazu")
# Kept back from the budget for exporting and calibrating the model.
FINISHING_SECONDS = 8
PROGRESS_LINES = 10
LOSS_SMOOTHING = 0.05

Labelled = tuple["CropImage", str, str]  # the crop, its label, and its name for messages


def train(
    dataset: Annotated[Path | None, typer.Argument(help="Labelled crops; by default the project's labels.")] = None,
    arch: Annotated[str, typer.Option(metavar="NAME", help="The network.")] = "crnn",
    minutes: Annotated[float, typer.Option(metavar="N", help="The time for the whole command.")] = 15,
    out: Annotated[
        Path | None, typer.Option(metavar="PATH", help="The model file; model.jazu when a dataset is given.")
    ] = None,
    start: Annotated[
        str, typer.Option("--from", metavar="START", help="starter, scratch, or a model file to go on from.")
    ] = "starter",
    schedule: Annotated[str, typer.Option(help="linear, one-cycle, cosine-restarts or multiplicative.")] = "linear",
    learning_rate: Annotated[float | None, typer.Option(metavar="RATE", help="The schedule's peak.")] = None,
    augment: Annotated[
        str | None,
        typer.Option(
            metavar="A,B,...", help="none, or any of shift, scale, slant, elastic, noise, strike, blot, stackmix."
        ),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, max=2**31)] = 0,
    resume: Annotated[bool, typer.Option("--resume", help="Go on from the checkpoint of a stopped training.")] = False,
    encoding: EncodingFlag = None,
    project: ProjectFlag = None,
) -> None:
    """Train a model that reads words, within a time budget."""
    if not 0 < minutes < float("inf"):
        raise JazuError("--minutes must be a number above 0.")
    budget = Budget(minutes)
    problems = Problems()
    if dataset:
        entries = _training_entries(dataset, problems, encoding)
        out = out or DEFAULT_OUT
    else:
        require_project(project, "training without a DATASET")
    checkpoint = Path(f"{out}.checkpoint") if out else settings_for(project).project / "training.checkpoint"
    _check_files(out, checkpoint, resume)
    trainer = _trainer(arch, start, schedule, learning_rate, augment, seed)

    if dataset:
        _add(trainer, load_crops(entries, problems), problems)
        _save(_run(trainer, budget, checkpoint, resume), out)
    else:
        from jazu.pipeline.models import offer_model

        with open_project(project) as campaign:
            _add(trainer, project_crops(campaign, "train"), problems)
            model = _run(trainer, budget, checkpoint, resume)
            _save(model, out)
            print(offer_model(campaign, model))
    checkpoint.unlink(missing_ok=True)
    problems.exit_if_any()


class Budget:
    def __init__(self, minutes: float) -> None:
        self._seconds = minutes * 60
        self._started = time.monotonic()

    def seconds_for_steps(self) -> float:
        """Loading and finishing count against the budget, but never take more than half of it from the steps."""
        return max(self._seconds - (time.monotonic() - self._started) - FINISHING_SECONDS, self._seconds / 2)


def load_crops(entries: Iterable["Entry"], problems: Problems) -> Iterator[Labelled]:
    for entry in entries:
        try:
            yield entry.load(), entry.text, str(entry.path)
        except BadFile as error:
            problems.report(error)


def project_crops(campaign: "Campaign", split: str) -> Iterator[Labelled]:
    from jazu.pipeline.models import labels_in, with_images

    labels = labels_in(campaign, split)
    for (image, text), label in zip(with_images(campaign, labels), labels, strict=True):
        yield image, text, f"crop {label.crop_id}"


def _training_entries(dataset: Path, problems: Problems, encoding: str | None) -> list["Entry"]:
    from jazu.datasets.reading import read_dataset

    entries = read_dataset(dataset, problems.report, encoding)
    chosen = [entry for entry in entries if entry.split in (None, "train")]
    if len(chosen) < len(entries):
        warn(f"Leaving out the {len(entries) - len(chosen)} crops of the dataset's val and test splits.")
    if not chosen:
        raise BadFile(dataset, "it has no labelled crops to train on")
    return chosen


def _check_files(out: Path | None, checkpoint: Path, resume: bool) -> None:
    """Find out now, and not after the training, that its result cannot be saved."""
    from jazu.recognizer.whole_file import check_writable

    if out:
        check_writable(out)
    if resume and not checkpoint.exists():
        raise BadFile(checkpoint, "there is no such checkpoint to resume from")


def _trainer(arch: str, start: str, schedule: str, rate: float | None, augment: str | None, seed: int) -> "Trainer":
    from jazu.recognizer.model_file import ModelFile
    from jazu.recognizer.training.augmentation import DEFAULT_AUGMENTATIONS
    from jazu.recognizer.training.recipe import Recipe
    from jazu.recognizer.training.trainer import Trainer

    kinds = DEFAULT_AUGMENTATIONS if augment is None else frozenset(augment.replace(",", " ").split()) - {"none"}
    recipe = Recipe(Recipe.learning_rate if rate is None else rate, schedule, kinds, seed=seed)
    if start in ("starter", "scratch"):
        return Trainer(arch, "starter" if start == "starter" else "scratch", recipe)
    return Trainer(arch, ModelFile.load(Path(start)), recipe)


def _add(trainer: "Trainer", crops: Iterable[Labelled], problems: Problems) -> None:
    from jazu.recognizer.training.trainer import LabelTooLong

    for image, label, name in crops:
        try:
            trainer.add(image.pixels(), label, image.fingerprint)
        except LabelTooLong:
            problems.report(BadFile(name, f"the label {label!r} is too long for its image, so the crop is left out"))


def _run(trainer: "Trainer", budget: Budget, checkpoint: Path, resume: bool) -> "ModelFile":
    if not len(trainer):
        raise JazuError("There are no labelled crops to train on yet.")
    warn(f"Training on {len(trainer)} crops, on {trainer.hardware}.")
    try:
        with _progress() as on_step:
            return trainer.train(budget.seconds_for_steps(), on_step, checkpoint, resume)
    except KeyboardInterrupt:
        if checkpoint.exists():
            warn(f"Stopped. The same command with --resume goes on from {checkpoint}.")
        raise


def _save(model: "ModelFile", out: Path | None) -> None:
    from jazu.recognizer.whole_file import write_whole

    if out:
        write_whole(out, model.to_bytes())
        print(f"Wrote {out}, which knows {len(model.alphabet)} characters.")


@contextmanager
def _progress() -> Iterator["OnStep"]:
    """A bar on a terminal, and a few plain lines in a log."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, disable=not console.is_terminal) as bar:
        task = bar.add_task("Training", total=1)
        smoothed, lines = 0.0, 0

        def on_step(done: float, loss: float) -> None:
            nonlocal smoothed, lines
            smoothed += (LOSS_SMOOTHING if smoothed else 1) * (loss - smoothed)
            bar.update(task, completed=done, description=f"Training, loss {smoothed:.2f}")
            if bar.disable and int(done * PROGRESS_LINES) > lines:
                lines = int(done * PROGRESS_LINES)
                warn(f"{done:4.0%}  loss {smoothed:.2f}")

        yield on_step
