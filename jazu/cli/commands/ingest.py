"""`jazu ingest` and `jazu release`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jazu.cli.commands.segment import KeepAllFlag
from jazu.cli.labelled import ColumnFlag, SheetFlag, table_options
from jazu.cli.output import EncodingFlag, Problems, progress_of, warn
from jazu.cli.project import ProjectFlag, open_campaign, open_existing, settings_for
from jazu.core.actors import COMMAND_LINE
from jazu.errors import JazuError
from jazu.messages import Message

if TYPE_CHECKING:
    from jazu.cli.settings import Settings
    from jazu.datasets.splits.writer_ids import WriterOf
    from jazu.pipeline.campaign import Campaign


def ingest(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Scans, or folders of them.")],
    leave_out: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LEFT,TOP,WIDTH,HEIGHT", help="A private region, in percent of the page. May be repeated."
        ),
    ] = None,
    writers: Annotated[
        str | None,
        typer.Option(
            metavar="SOURCE", help='Who wrote each scan: "folder", a file/writer table, or a pattern for its name.'
        ),
    ] = None,
    again: Annotated[bool, typer.Option("--again", help="Cut known pages anew. Crops with answers stay.")] = False,
    hold: Annotated[
        bool, typer.Option("--hold", help="Keep the pages from volunteers until they are released.")
    ] = False,
    encoding: EncodingFlag = None,
    project: ProjectFlag = None,
    words: Annotated[bool, typer.Option("--words", help="Each image is one ready crop; nothing is cut.")] = False,
    keep_all: KeepAllFlag = False,
    columns: ColumnFlag = None,
    sheet: SheetFlag = None,
) -> None:
    """Cut scans into word crops for volunteers."""
    from jazu.datasets.splits.writer_ids import writer_source

    if words and (leave_out or again):
        raise JazuError(Message("flags.words_with_cutting"))
    settings = settings_for(project, leave_out=leave_out, hold_pages=hold or None, keep_all=keep_all or None)
    writer_of = writer_source(writers, table_options(encoding, columns, sheet), warn) if writers else None
    problems = Problems()
    with open_campaign(settings, sets_alphabet=True) as campaign:
        if words:
            print(_ingest_words(campaign, settings, paths, problems, writer_of))
        else:
            print(ingest_paths(campaign, settings, paths, problems, writer_of, again=again))
    problems.exit_if_any()


def ingest_paths(
    campaign: "Campaign",
    settings: "Settings",
    paths: Sequence[Path],
    problems: Problems,
    writer_of: "WriterOf | None" = None,
    *,
    again: bool = False,
) -> str:
    from jazu.images import find_scans
    from jazu.pipeline.scans.ingest import Ingest, Scan, cut_on_all_cores
    from jazu.segmentation import Region

    regions = [Region.parse(text) for text in settings.leave_out]
    run = Ingest(
        campaign,
        COMMAND_LINE,
        problems.report,
        lambda text: warn(f"Warning: {text}"),
        regions,
        again,
        settings.hold_pages,
        settings.keep_all,
    )
    found = find_scans([path.expanduser() for path in paths], problems.report, warn)
    scans = [Scan.at(path, writer_of(path) if writer_of else None) for path in found]
    if writer_of and (unknown := [scan.name for scan in scans if not scan.writer]):
        warn(f"Warning: no writer was found for {len(unknown)} scans, such as {unknown[0]}.")
    tasks = run.plan(scans)
    with progress_of("Cutting pages", len(tasks)) as advance:
        for task, cut in cut_on_all_cores(tasks):
            run.store(task, cut)
            advance()
    if run.set_aside:
        warn(f"{run.set_aside} pieces of ink look like no words, and were set aside. The console shows them.")
    held = " They are held until `jazu release`." if settings.hold_pages and run.new_pages else ""
    return f"{run.new_pages} new pages, {run.new_crops} new crops; {run.known_pages} pages were known already.{held}"


def _ingest_words(
    campaign: "Campaign", settings: "Settings", paths: Sequence[Path], problems: Problems, writer_of: "WriterOf | None"
) -> str:
    from jazu.images import find_scans
    from jazu.pipeline.scans.ready_words import add_words

    if settings.leave_out:
        warn("Warning: the left-out regions are parts of a page, so nothing is left out of these crops.")
    found = find_scans([path.expanduser() for path in paths], problems.report, warn)
    writers = {path: writer_of(path) if writer_of else None for path in found}
    if writer_of and (unknown := [path for path in found if not writers[path]]):
        warn(f"Warning: no writer was found for {len(unknown)} crops, such as {unknown[0]}.")
    with progress_of("Adding crops", len(found)) as advance:

        def counted() -> Iterator[tuple[Path, str | None]]:
            for file in writers.items():
                yield file
                advance()

        new, known = add_words(campaign, COMMAND_LINE, counted(), problems.report, hold=settings.hold_pages)
    held = " They are held until `jazu release`." if settings.hold_pages and new else ""
    return f"{new} new crops; {known} were known already.{held}"


def release(project: ProjectFlag = None) -> None:
    """Let volunteers have every page and ready crop that is held."""
    from jazu.pipeline.scans.documents import release_pages, release_words

    with open_existing(project, "release") as campaign:
        print(f"{release_pages(campaign, COMMAND_LINE)} pages released.")
        if words := release_words(campaign, COMMAND_LINE):
            print(f"{words} ready crops released.")
