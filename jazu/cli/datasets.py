"""`jazu import` and `jazu stats`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jazu.cli.output import EncodingFlag, JsonFlag, Problems, print_json, progress_of, warn
from jazu.cli.project import ProjectFlag, open_project, settings_for
from jazu.datasets.formats import IMPORT_LAYOUTS

if TYPE_CHECKING:
    from jazu.datasets.entries import Entry

_DATASET_HELP = f"A folder with {IMPORT_LAYOUTS}."


def import_dataset(
    dataset: Annotated[Path, typer.Argument(help=_DATASET_HELP)],
    encoding: EncodingFlag = None,
    project: ProjectFlag = None,
) -> None:
    """Store labelled crops as accepted. They also serve as control words."""
    from jazu.datasets.dataset_reader import read_dataset
    from jazu.pipeline.publishing.importing import import_entries

    problems = Problems()
    entries = read_dataset(dataset, problems.report, encoding)
    with open_project(project, sets_alphabet=True) as campaign, progress_of("Importing", len(entries)) as advance:

        def counted() -> Iterator["Entry"]:
            for entry in entries:
                advance()
                yield entry

        new, known = import_entries(campaign.engine, counted(), problems.report)
    print(f"{new} labels imported, {known} known already, {problems.count} could not be used.")
    problems.exit_if_any()


def stats(
    dataset: Annotated[Path | None, typer.Argument(help=f"{_DATASET_HELP} By default, the project's labels.")] = None,
    chart: Annotated[Path, typer.Option(metavar="FILE", help="Where to draw the histogram.")] = Path(
        "jazu-characters.png"
    ),
    as_json: JsonFlag = False,
    encoding: EncodingFlag = None,
    project: ProjectFlag = None,
) -> None:
    """Count words, characters and n-grams for each split, and draw the character histogram."""
    from jazu.datasets.charts import histogram_png
    from jazu.datasets.dataset_reader import read_dataset
    from jazu.datasets.statistics import Statistics
    from jazu.text.alphabets import load_alphabet

    statistics, problems, quality = Statistics(), Problems(), ""
    if dataset:
        alphabet = load_alphabet(settings_for(project).alphabet)
        for entry in read_dataset(dataset, problems.report, encoding):
            statistics.add(entry.text, entry.split)
    else:
        from jazu.pipeline.publishing.export import quality_note
        from jazu.pipeline.splits import labels_with_splits

        with open_project(project) as campaign, campaign.engine.connect() as connection:
            alphabet, quality = campaign.alphabet, quality_note(connection)
            for label, split in labels_with_splits(campaign.engine):
                statistics.add(label.text, split)
    if as_json:
        about = {"characters": statistics.characters(), "rare_letters": statistics.rare_letters(alphabet)}
        print_json({"splits": statistics.figures(), **about, "unusable_rows": problems.count})
    else:
        unusable = f"{problems.count} rows could not be used." if problems.count else ""
        print("\n\n".join(filter(None, (statistics.markdown(alphabet), quality, unusable))))
    chart.write_bytes(histogram_png(statistics.characters(), alphabet))
    warn(f"The character histogram is in {chart}.")
    problems.exit_if_any()
