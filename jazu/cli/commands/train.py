"""`jazu train`: a model from a dataset, or from the project's crops."""

import time
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jazu.cli.labelled import ColumnFlag, Labelled, SheetFlag, dataset_entries, load_crops, table_options
from jazu.cli.output import EncodingFlag, Problems, warn
from jazu.cli.project import ProjectFlag, open_project, require_project, settings_for
from jazu.cli.reading_options import alphabet_in_settings
from jazu.cli.training_options import (
    PUBLISHED_NETWORKS,
    AugmentFlag,
    LearningRateFlag,
    OptimizerFlag,
    RecipeFlag,
    RecipeFlags,
    ScheduleFlag,
    SeedFlag,
    check_minutes,
    training_progress,
)
from jazu.core.actors import COMMAND_LINE
from jazu.errors import BadFile, JazuError, NothingToLearn
from jazu.messages import Message

if TYPE_CHECKING:
    from jazu.datasets.entries import Entry
    from jazu.recognizer.model_file import ModelFile
    from jazu.recognizer.training.loop import OnStep
    from jazu.recognizer.training.trainer import Trainer
    from jazu.text.alphabets import Alphabet
    from jazu.text.tables import TableOptions

DEFAULT_OUT = Path("model.jazu")
# Kept back from the budget for exporting and calibrating the model.
FINISHING_SECONDS = 8
# `letters` renders this many words for each minute, which takes about a tenth of it.
FONT_WORDS_A_MINUTE = 2000
FONT_WORDS_RANGE = (300, 60_000)


def train(
    dataset: Annotated[
        Path | None, typer.Argument(help="Labelled crops; by default the project's crops, with a label or without.")
    ] = None,
    arch: Annotated[str, typer.Option(metavar="NAME", help=f"The network: crnn, {PUBLISHED_NETWORKS}.")] = "crnn",
    minutes: Annotated[float, typer.Option(metavar="N", help="The time for the whole command.")] = 15,
    out: Annotated[
        Path | None, typer.Option(metavar="PATH", help="The model file; model.jazu when a dataset is given.")
    ] = None,
    start: Annotated[
        str, typer.Option("--from", metavar="START", help="starter, scratch, or a model file to go on from.")
    ] = "starter",
    schedule: ScheduleFlag = None,
    learning_rate: LearningRateFlag = None,
    augment: AugmentFlag = None,
    seed: SeedFlag = 0,
    resume: Annotated[bool, typer.Option("--resume", help="Go on from the checkpoint of a stopped training.")] = False,
    encoding: EncodingFlag = None,
    project: ProjectFlag = None,
    recipe: RecipeFlag = "jazu",
    optimizer: OptimizerFlag = None,
    unlabelled: Annotated[
        list[Path] | None,
        typer.Option(metavar="PATH", help="Word images with no label, to learn from beside DATASET. May be repeated."),
    ] = None,
    labels_only: Annotated[bool, typer.Option("--labels-only", help="Leave out the crops with no label.")] = False,
    columns: ColumnFlag = None,
    sheet: SheetFlag = None,
) -> None:
    """Train a model that reads words, within a time budget."""
    check_minutes(minutes)
    budget = Budget(minutes)
    problems = Problems()
    from_fonts = arch == "letters" and not dataset
    if unlabelled and (labels_only or not dataset):
        raise JazuError(Message("trainer.unlabelled_flag"))
    if dataset:
        entries, kept_out = _training_entries(dataset, problems, table_options(encoding, columns, sheet))
    if dataset or from_fonts:
        out = out or DEFAULT_OUT
    else:
        require_project(project, Message("project.for_training"))
    checkpoint = Path(f"{out}.checkpoint") if out else settings_for(project).project / "training.checkpoint"
    _check_files(out, checkpoint, resume)
    flags = RecipeFlags(recipe, optimizer, schedule, learning_rate, augment, seed)

    if dataset:
        trainer = _trainer(arch, start, flags, alphabet_in_settings(project) if unlabelled else None)
        if unlabelled:
            _add_unlabelled(trainer, unlabelled, kept_out, problems)
        _add(trainer, load_crops(entries, problems), problems)
        _save(_run(trainer, budget, checkpoint, resume), out)
    elif from_fonts:
        trainer = _trainer(arch, start, flags, None)
        _add_font_letters(trainer, minutes, seed)
        model = _run(trainer, budget, checkpoint, resume)
        _save(model, out)
        _report_unseen_fonts(model)
    else:
        from jazu.pipeline.learning.retraining import ProjectTraining

        with open_project(project, sets_alphabet=True) as campaign:
            trainer = _trainer(arch, start, flags, campaign.chosen_alphabet)
            training = ProjectTraining(campaign, COMMAND_LINE, trainer)
            training.add_labels(problems.report)
            if trainer.can_self_train and not labels_only:
                training.add_unlabelled(minutes)
            elif not trainer.label_count:
                raise NothingToLearn(Message("trainer.no_labels"))
            model = training.run(lambda on_step: _run(trainer, budget, checkpoint, resume, on_step))
            _save(model, out)
            print(training.offer(model))
    checkpoint.unlink(missing_ok=True)
    problems.exit_if_any()


class Budget:
    def __init__(self, minutes: float) -> None:
        self._seconds = minutes * 60
        self._started = time.monotonic()

    def seconds_for_steps(self) -> float:
        """Loading and finishing count against the budget, but never take more than half of it from the steps."""
        return max(self._seconds - (time.monotonic() - self._started) - FINISHING_SECONDS, self._seconds / 2)


def _training_entries(
    dataset: Path, problems: Problems, options: "TableOptions"
) -> tuple[list["Entry"], list["Entry"]]:
    """Those to train on, and those of the other splits."""
    entries = list(dataset_entries(dataset, options, problems))
    chosen = [entry for entry in entries if entry.split in (None, "train")]
    if len(chosen) < len(entries):
        warn(f"Leaving out the {len(entries) - len(chosen)} crops of the dataset's val and test splits.")
    if not chosen:
        raise BadFile(dataset, Message("trainer.empty_dataset"))
    return chosen, [entry for entry in entries if entry.split not in (None, "train")]


def _check_files(out: Path | None, checkpoint: Path, resume: bool) -> None:
    """Find out now, and not after the training, that its result cannot be saved."""
    from jazu.recognizer.atomic_write import check_writable

    if out:
        check_writable(out)
    if resume and not checkpoint.exists():
        raise BadFile(checkpoint, Message("checkpoint.missing"))


def _trainer(arch: str, start: str, flags: RecipeFlags, alphabet: "Alphabet | None") -> "Trainer":
    from jazu.recognizer.language.scripts import Language
    from jazu.recognizer.model_file import ModelFile
    from jazu.recognizer.training.trainer import Trainer

    recipe, language = flags.recipe_for(arch), Language(alphabet)
    if start in ("starter", "scratch"):
        return Trainer(arch, "starter" if start == "starter" else "scratch", recipe, language=language)
    return Trainer(arch, ModelFile.load(Path(start)), recipe, language=language)


def _add(trainer: "Trainer", crops: Iterable[Labelled], problems: Problems) -> None:
    from jazu.recognizer.training.trainer import UnfitLabel

    for image, label, name in crops:
        try:
            trainer.add(image.pixels(), label, image.fingerprint)
        except UnfitLabel as error:
            problems.report(error.left_out(name))


def _add_unlabelled(trainer: "Trainer", paths: list[Path], kept_out: list["Entry"], problems: Problems) -> None:
    """The folders may hold the dataset's own val and test crops, which are known by their content."""
    from jazu.images import find_scans
    from jazu.pipeline.scans.ready_words import load_word

    forbidden = {image.fingerprint for image, _, _ in load_crops(kept_out, problems)}
    for path in find_scans([path.expanduser() for path in paths], problems.report, warn):
        try:
            if (image := load_word(path)).fingerprint not in forbidden:
                trainer.add_unlabelled(image.pixels(), image.fingerprint)
        except BadFile as error:
            problems.report(error)


def _add_font_letters(trainer: "Trainer", minutes: float, seed: int) -> None:
    from jazu.recognizer.training.networks.letters import font_words
    from jazu.recognizer.training.trainer import UnfitLabel

    fewest, most = FONT_WORDS_RANGE
    count = min(max(fewest, round(FONT_WORDS_A_MINUTE * minutes)), most)
    warn(f"Rendering {count} Kazakh Latin words in print fonts.")
    for pixels, label in islice(font_words("train", seed), count):
        with suppress(UnfitLabel):
            trainer.add(pixels, label, fingerprint=None)


def _report_unseen_fonts(model: "ModelFile") -> None:
    from jazu.recognizer.reader import Reader
    from jazu.recognizer.synthetic.printed import FAMILIES
    from jazu.recognizer.training.networks.letters import letter_accuracy

    for split in ("val", "test"):
        accuracy, letters = letter_accuracy(Reader(model), split)
        print(
            f"{accuracy:.1%} of {letters} letters are right in the unseen {split} fonts: {', '.join(FAMILIES[split])}."
        )


def _run(
    trainer: "Trainer", budget: Budget, checkpoint: Path, resume: bool, also_on_step: "OnStep | None" = None
) -> "ModelFile":
    if not len(trainer):
        raise NothingToLearn(Message("trainer.empty_split"))
    of_them = f" ({trainer.unlabelled_count} with no label)" if trainer.unlabelled_count else ""
    warn(f"Training on {len(trainer)} crops{of_them}, on {trainer.hardware}.")
    try:
        with training_progress() as show:

            def on_step(done: float, loss: float) -> None:
                show(done, loss)
                if also_on_step:
                    also_on_step(done, loss)

            return trainer.train(budget.seconds_for_steps(), on_step, checkpoint, resume)
    except KeyboardInterrupt:
        if checkpoint.exists():
            warn(f"Stopped. The same command with --resume goes on from {checkpoint}.")
        raise


def _save(model: "ModelFile", out: Path | None) -> None:
    from jazu.recognizer.atomic_write import write_atomically

    if out:
        write_atomically(out, model.to_bytes())
        print(f"Wrote {out}, which knows {len(model.alphabet)} characters.")
