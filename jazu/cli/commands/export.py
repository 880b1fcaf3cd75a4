"""`jazu export` and `jazu split`."""

from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jazu.cli.output import progress_of, warn
from jazu.cli.project import ProjectFlag, open_existing, open_project, open_to_look
from jazu.core.actors import COMMAND_LINE
from jazu.datasets.formats import DEFAULT_FORMAT, EXPORT_CHOICES
from jazu.datasets.splits import SplitBy, SplitPlan, parse_ratios
from jazu.messages import Message

if TYPE_CHECKING:
    from sqlalchemy import Connection

SplitByFlag = Annotated[
    SplitBy | None, typer.Option(case_sensitive=False, help="What stays in one split; the writer by default.")
]
RatiosFlag = Annotated[str | None, typer.Option(metavar="70/15/15", help="Shares of train, val and test.")]
SeedFlag = Annotated[int | None, typer.Option(help="Gives another split.")]
_DAY = ["%Y-%m-%d"]


def export(
    out: Annotated[Path, typer.Argument(help="A new folder, or an earlier export to replace.")],
    format_name: Annotated[str, typer.Option("--format", help=f"{EXPORT_CHOICES}.")] = DEFAULT_FORMAT,
    split_by: SplitByFlag = None,
    ratios: RatiosFlag = None,
    seed: SeedFlag = None,
    test_parts: Annotated[
        bool, typer.Option("--test-parts", help="Mark test1 (unseen words) and test2 (seen words).")
    ] = False,
    min_confidence: Annotated[float | None, typer.Option(min=0, max=1, help="Only labels at least this sure.")] = None,
    since: Annotated[
        datetime | None, typer.Option(formats=_DAY, help="Only labels accepted on or after this day.")
    ] = None,
    until: Annotated[
        datetime | None, typer.Option(formats=_DAY, help="Only labels accepted on or before this day.")
    ] = None,
    human_only: Annotated[
        bool, typer.Option("--human-only", help="No labels where a model stood in for a reader.")
    ] = False,
    answers: Annotated[bool, typer.Option("--answers", help="Add the raw answers, under pseudonyms.")] = False,
    project: ProjectFlag = None,
    readings: Annotated[
        bool, typer.Option("--readings", help="In transcripts, the model's readings where there is no label.")
    ] = False,
) -> None:
    """Write the accepted labels as a dataset."""
    from jazu.pipeline.publishing.export import ExportOptions
    from jazu.pipeline.publishing.export import export as write_export
    from jazu.store.consensus.labels import LabelFilter
    from jazu.store.consensus.progress import campaign_progress

    before = until.astimezone() + timedelta(days=1) if until else None
    wanted = LabelFilter(min_confidence, since.astimezone() if since else None, before, human_only)
    with open_existing(project, Message("project.for_export")) as campaign:
        with campaign.read() as connection:
            plan, total = _plan(connection, split_by, ratios, seed), campaign_progress(connection).accepted
        with progress_of("Exporting", total) as advance:
            report = write_export(
                campaign,
                COMMAND_LINE,
                out,
                ExportOptions(format_name.lower(), plan, wanted, test_parts, answers, readings),
                advance,
            )
    for warning in report.warnings:
        warn(f"Warning: {warning}")
    print(f"Wrote {report} to {out}.")


def split(
    split_by: SplitByFlag = None, ratios: RatiosFlag = None, seed: SeedFlag = None, project: ProjectFlag = None
) -> None:
    """Show or change the project's split, which exports and training share. An earlier one can be had again."""
    from jazu.pipeline.publishing.splits import set_project_plan

    changes = (split_by, ratios, seed) != (None, None, None)
    with (open_project if changes else open_to_look)(project) as campaign:
        with campaign.read() as connection:
            plan = _plan(connection, split_by, ratios, seed)
        if changes:
            set_project_plan(campaign, COMMAND_LINE, plan)
    print(f"By {plan.by}, {str(plan).split()[1]}, seed {plan.seed}.")


def _plan(connection: "Connection", by: SplitBy | None, ratios: str | None, seed: int | None) -> SplitPlan:
    from jazu.pipeline.publishing.splits import project_plan

    plan = project_plan(connection) or SplitPlan()
    shares = plan.shares if ratios is None else parse_ratios(ratios)
    return replace(plan, by=by or plan.by, shares=shares, seed=plan.seed if seed is None else seed)
