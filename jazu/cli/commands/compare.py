"""`jazu compare`: a dataset's baseline table."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jazu.cli.labelled import ColumnFlag, Labelled, SheetFlag, dataset_entries, load_crops, project_crops, table_options
from jazu.cli.output import EncodingFlag, JsonFlag, Problems, print_json, warn
from jazu.cli.project import ProjectFlag, open_existing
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
    listed,
    training_progress,
)
from jazu.errors import JazuError
from jazu.messages import Message

if TYPE_CHECKING:
    from jazu.recognizer.evaluation.baselines import Baseline
    from jazu.recognizer.training.comparison import Comparison
    from jazu.recognizer.training.recipe import Recipe
    from jazu.text.tables import TableOptions

Parts = dict[str, list[Labelled]]


def compare(
    dataset: Annotated[Path | None, typer.Argument(help="Labelled crops; by default the project's labels.")] = None,
    arch: Annotated[
        list[str] | None,
        typer.Option(metavar="A,B,...", help=f"Any of starter, crnn, {PUBLISHED_NETWORKS}; by default all."),
    ] = None,
    minutes: Annotated[float, typer.Option(metavar="N", help="How long each network trains.")] = 5,
    out: Annotated[Path, typer.Option(metavar="DIR", help="For the table, curves and models.")] = Path("comparison"),
    recipe: RecipeFlag = "jazu",
    optimizer: OptimizerFlag = None,
    schedule: ScheduleFlag = None,
    learning_rate: LearningRateFlag = None,
    augment: AugmentFlag = None,
    seed: SeedFlag = 0,
    encoding: EncodingFlag = None,
    columns: ColumnFlag = None,
    sheet: SheetFlag = None,
    project: ProjectFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Train networks for the same time each, and tabulate their errors, size and speed."""
    from jazu.recognizer.atomic_write import check_writable

    check_minutes(minutes)
    problems = Problems()
    table = table_options(encoding, columns, sheet)
    parts = _dataset_parts(dataset, problems, table) if dataset else _project_parts(project)
    training, test, test_name = _training_and_test(parts, dataset)

    from jazu.recognizer.evaluation.baselines import markdown_table, write_baselines
    from jazu.recognizer.training.comparison import NETWORKS, Comparison, architecture_of
    from jazu.recognizer.training.hardware import Hardware

    flags = RecipeFlags(recipe, optimizer, schedule, learning_rate, augment, seed)
    recipes = {name: flags.recipe_for(architecture_of(name)) for name in listed(" ".join(arch or [])) or NETWORKS}
    check_writable(out / "table.md")
    trained, tested, validated = ([crop[:2] for crop in part] for part in (training, test, parts["val"]))
    comparison = Comparison(trained, tested, 60 * minutes, out, validated)
    caption = (
        f"Each network trained for up to {minutes:g} minutes on {len(training)} crops, on {Hardware.detect()}, and "
        f"read the {len(test)} crops of the {test_name} split. In brackets are 95% intervals."
    )
    baselines = []
    for number, (name, own_recipe) in enumerate(recipes.items(), start=1):
        warn(f"Network {number} of {len(recipes)}: {name}")
        try:
            baselines.append(_baseline(comparison, name, own_recipe))
        except JazuError as error:
            problems.report(JazuError(Message("error.in_file", path=name, cause=error.message)))
            continue
        write_baselines(out, baselines, caption)
        if as_json:
            print_json(baselines[-1].figures())
    if baselines:
        if not as_json:
            print(f"{caption}\n\n{markdown_table(baselines)}", end="")
        warn(f"Wrote table.md, table.tex, table.csv, losses.png, and each model with its curves, to {out}.")
    problems.exit_if_any()


def _baseline(comparison: "Comparison", name: str, recipe: "Recipe") -> "Baseline":
    if baseline := comparison.earlier(name, recipe):
        warn(f"Keeping its result in {comparison.folder}, which is for the same crops, time and recipe.")
        return baseline
    with training_progress() as on_step:
        baseline = comparison.run(name, recipe, on_step)
    if baseline.left_out:
        warn(f"Warning: {name} could not train on {baseline.left_out} crops whose labels do not fit their images.")
    ending = "" if baseline.converged else ", before it converged"
    warn(f"CER {baseline.scores.cer.value:.2%} after {baseline.steps} steps{ending}.")
    return baseline


def _dataset_parts(dataset: Path, problems: Problems, table: "TableOptions") -> Parts:
    """A dataset that has neither a test nor a val split is split by its crops' content."""
    from jazu.datasets.splits import SplitPlan

    entries = list(dataset_entries(dataset, table, problems))
    is_split = any(entry.split in ("val", "test") for entry in entries)
    if not is_split:
        warn("The dataset has no val or test split, so it is split 70/15/15 by its crops' content.")
    parts: Parts = {"train": [], "val": [], "test": []}
    for entry in entries:
        for crop in load_crops([entry], problems):
            parts[(entry.split or "train") if is_split else SplitPlan().by_content(crop[0].fingerprint)].append(crop)
    return parts


def _project_parts(project: Path | None) -> Parts:
    with open_existing(project, Message("project.for_comparing")) as campaign:
        return {split: list(project_crops(campaign, split)) for split in ("train", "val", "test")}


def _training_and_test(parts: Parts, dataset: Path | None) -> tuple[list[Labelled], list[Labelled], str]:
    name = "test" if parts["test"] else "val"
    tested = {image.fingerprint for image, _, _ in parts[name]}
    training = [crop for crop in parts["train"] if crop[0].fingerprint not in tested]
    if not (training and tested):
        raise JazuError(
            Message("evaluation.small_dataset", dataset=dataset) if dataset else Message("evaluation.small_project")
        )
    if doubles := len(parts["train"]) - len(training):
        warn(f"Warning: leaving out {doubles} training crops that are in the {name} split too.")
    return training, parts[name], name
