"""`jazu import` and `jazu stats`."""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from jazu.cli.labelled import ColumnFlag, SheetFlag, dataset_entries, table_options
from jazu.cli.output import EncodingFlag, JsonFlag, Problems, print_json, progress_of, warn
from jazu.cli.project import ProjectFlag, open_existing, open_project, open_to_look, project_exists, settings_for
from jazu.core.actors import COMMAND_LINE
from jazu.datasets.formats import IMPORT_LAYOUTS
from jazu.datasets.splits import SPLITS, split_in_name
from jazu.errors import JazuError
from jazu.messages import Message

if TYPE_CHECKING:
    from jazu.datasets.entries import Entry
    from jazu.pipeline.publishing.importing import Import

_DATASET_HELP = f"A folder or a zip file with {IMPORT_LAYOUTS}."
_DEFAULT_CHART = Path("jazu-characters.png")


def import_dataset(
    dataset: Annotated[Path, typer.Argument(help=_DATASET_HELP)],
    encoding: EncodingFlag = None,
    project: ProjectFlag = None,
    columns: ColumnFlag = None,
    sheet: SheetFlag = None,
    split: Annotated[
        Literal["train", "val", "test"] | None, typer.Option(help="Put every label in this split.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show how it would be read, and store nothing.")] = False,
    replaces: Annotated[bool, typer.Option("--replace", help="Correct labels that other datasets gave.")] = False,
    undo: Annotated[
        bool, typer.Option("--undo", help="Take back all imports of DATASET, or the one with that number.")
    ] = False,
) -> None:
    """Store labelled crops as accepted. They also serve as control words."""
    from jazu.datasets.importing.dataset_reader import Dataset
    from jazu.pipeline.publishing.importing import Import
    from jazu.text.file_encoding import printable

    if undo:
        return _take_back(project, dataset, dry_run)
    opened, problems = Dataset(dataset, table_options(encoding, columns, sheet)), Problems()
    (print if dry_run else warn)(opened.description())
    total = opened.row_count()
    is_stored = not dry_run or project_exists(project)
    with (
        open_project(project, sets_alphabet=not dry_run) if is_stored else nullcontext() as campaign,
        progress_of("Checking" if dry_run else "Importing", total) as advance,
    ):

        def counted() -> Iterator["Entry"]:
            for entry in opened.entries(problems.report):
                advance()
                yield replace(entry, split=split) if split else entry

        run = Import(campaign, COMMAND_LINE, printable(dataset.resolve()), problems.report, replaces, dry_run).run(
            counted()
        )
    _report(run, dataset, problems)
    problems.exit_if_any()


def _report(run: "Import", dataset: Path, problems: Problems) -> None:
    if any(run.by_split[split] for split in SPLITS):
        counts = (f"{run.by_split[split]} {split or 'none'}" for split in (*SPLITS, None) if run.by_split[split])
        (print if run.dry_run else warn)(f"Splits: {', '.join(counts)}.")
    elif named := split_in_name(dataset.resolve().stem):
        warn(f"Warning: the name {dataset} gives its labels no split; --split {named} does.")
    if run.copies_in_other_splits:
        warn(f"Warning: {run.copies_in_other_splits} images are listed in two splits, and stay in the first.")
    would = "would be " * run.dry_run
    corrected = f"{run.corrected} {would}corrected, " * bool(run.corrected)
    print(
        f"{run.new} labels {would}imported, {corrected}{run.known} known already, {problems.count} could not be used."
    )
    if run.id:
        warn(f"`jazu import {run.id} --undo` takes this import back.")


def _take_back(project: Path | None, dataset: Path, dry_run: bool) -> None:
    from jazu.pipeline.publishing.importing import take_back
    from jazu.store.consensus.imports import all_imports
    from jazu.text.file_encoding import printable

    with open_existing(project, Message("project.for_take_back")) as campaign:
        with campaign.read() as connection:
            stored = all_imports(connection)
        chosen = [it for it in stored if it.dataset == printable(dataset.resolve())]
        if not (chosen := chosen or [it for it in stored if str(it.id) == str(dataset)]):
            others = "".join(f"\n  {it}" for it in stored)
            key = "import.unknown" if stored else "import.none"
            raise JazuError(Message(key, name=printable(dataset), others=others))
        for found in reversed(chosen):
            if dry_run:
                print(f"Would take back import {found}.")
            else:
                gone, kept = take_back(campaign, COMMAND_LINE, found.id)
                print(f"Import {found.id}: {gone} labels taken back, {kept} are as another import gave them.")


def stats(
    dataset: Annotated[Path | None, typer.Argument(help=f"{_DATASET_HELP} By default, the project's labels.")] = None,
    chart: Annotated[Path, typer.Option(metavar="FILE", help="Where to draw the histogram.")] = _DEFAULT_CHART,
    as_json: JsonFlag = False,
    encoding: EncodingFlag = None,
    project: ProjectFlag = None,
    columns: ColumnFlag = None,
    sheet: SheetFlag = None,
    latex: Annotated[bool, typer.Option("--latex", help="Print LaTeX, and not Markdown.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the tables in both forms here, with the histogram.")
    ] = None,
) -> None:
    """Give the tables of a dataset paper for each split, and draw the character histogram."""
    from jazu.datasets.reports.charts import histogram_png
    from jazu.datasets.reports.statistics import PaperTables, Statistics
    from jazu.text.alphabets import load_alphabet

    if latex and as_json:
        raise JazuError(Message("flags.latex_with_json"))
    problems, audit = Problems(), None
    if dataset:
        alphabet, statistics = load_alphabet(settings_for(project).alphabet), Statistics()
        for entry in dataset_entries(dataset, table_options(encoding, columns, sheet), problems):
            statistics.add(entry.text, entry.split, entry.position, entry.writer)
        statistics.notes += [f"{problems.count} rows could not be used."] * bool(problems.count)
    else:
        from jazu.pipeline.publishing.selection import project_statistics
        from jazu.store.consensus import progress

        with open_to_look(project) as campaign, campaign.read() as connection:
            alphabet, statistics, audit = campaign.alphabet, project_statistics(connection), progress.audit(connection)
    tables = PaperTables(statistics, alphabet)
    if out:
        out.mkdir(parents=True, exist_ok=True)
        (out / "statistics.md").write_text(tables.markdown() + "\n", encoding="utf-8")
        (out / "statistics.tex").write_text(tables.latex() + "\n", encoding="utf-8")
        warn(f"Wrote statistics.md and statistics.tex to {out}.")
        chart = out / "characters.png" if chart == _DEFAULT_CHART else chart
    if as_json:
        about = {"characters": statistics.characters(), "rare_letters": statistics.rare_letters(alphabet)}
        checked = audit if audit and audit.checked else None
        accuracy = {"accuracy": checked and checked.accuracy, "accuracy_interval": checked and checked.interval}
        counts = {"unusable_rows": problems.count, "audited": checked.checked if checked else 0}
        print_json({"splits": tables.figures, **about, **counts, **accuracy})
    else:
        print(tables.latex() if latex else tables.markdown())
    chart.write_bytes(histogram_png(statistics.characters(), alphabet))
    warn(f"The character histogram is in {chart}.")
    problems.exit_if_any()
