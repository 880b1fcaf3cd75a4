"""Accepted labels -> a dataset on disk, from one snapshot."""

import shutil
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from sqlalchemy import Connection

from jazu.core.actors import Actor
from jazu.datasets.export_folder import ExportFolder, export_folder
from jazu.datasets.formats import DEFAULT_FORMAT, EXPORTERS
from jazu.datasets.formats.interface import ExportContents, Transcript, Unit
from jazu.datasets.reports.statistics import Statistics
from jazu.datasets.splits import SPLITS, SplitPlan
from jazu.errors import JazuError
from jazu.messages import Message, Messages
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.publishing.selection import Selection, project_statistics
from jazu.pipeline.publishing.splits import Splitter, assign_splits, project_plan, publish_splits
from jazu.pipeline.publishing.transcripts import transcripts
from jazu.pipeline.publishing.views import Views
from jazu.store.consensus import labels, progress
from jazu.store.consensus.labels import LabelFilter
from jazu.store.pages import regions
from jazu.text.tables import as_spreadsheet_text


@dataclass(frozen=True)
class ExportOptions:
    format: str = DEFAULT_FORMAT
    plan: SplitPlan | None = None  # by default the project's
    wanted: LabelFilter = field(default_factory=LabelFilter)
    test_parts: bool = False
    answers: bool = False
    readings: bool = False  # in transcripts, where there is no label


@dataclass
class ExportReport:
    counts: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)
    transcripts: int | None = None
    lines: int | None = None

    def __str__(self) -> str:
        if self.transcripts is not None:
            return f"{self.transcripts} transcripts with {self.counts.total()} labels"
        lines = "" if self.lines is None else f"{self.lines} lines with "
        return f"{lines}{self.counts.total()} labels ({', '.join(f'{self.counts[split]} {split}' for split in SPLITS)})"


def export(
    campaign: Campaign, actor: Actor, out: Path, options: ExportOptions, on_label: Callable[[], None] = lambda: None
) -> ExportReport:
    if options.format not in EXPORTERS:
        raise JazuError(Message("export.no_such_format", name=repr(options.format), formats=", ".join(EXPORTERS)))
    if options.readings and EXPORTERS[options.format].unit is not Unit.TRANSCRIPTS:
        raise JazuError(Message("export.readings_need_text"))
    _clear_new_regions(campaign)
    if EXPORTERS[options.format].unit is Unit.TRANSCRIPTS:
        return _export_transcripts(campaign, out, options)
    alphabet, exporter = campaign.alphabet, EXPORTERS[options.format]
    description: dict[str, object] = {"format": options.format}
    with campaign.read(snapshot=True) as snapshot:
        own_plan = project_plan(snapshot)
        # Splits are assigned after the snapshot began, so that every page in it has one; without labels, not yet.
        has_labels = progress.campaign_progress(snapshot).accepted
        splitter = assign_splits(campaign, actor, options.plan) if has_labels else Splitter(options.plan or SplitPlan())
        selection = Selection(snapshot, splitter, options.wanted, own_plan)
        with export_folder(out, description) as folder:
            with ExitStack() as stack:
                views = Views(snapshot, splitter, selection, exporter, on_label)
                views.open_tables(folder, stack, with_test_parts=options.test_parts)
                statistics = partial(project_statistics, snapshot, splitter, options.wanted)
                samples = views.lines() if exporter.unit is Unit.LINES else views.samples()
                exporter.write(
                    folder, ExportContents(samples, views.pages(), iter(()), alphabet, statistics, selection.warnings)
                )
            if options.answers:
                _write_answers(folder, snapshot)
            report = ExportReport(selection.counts, list(selection.warnings()))
            if exporter.unit is Unit.LINES:
                report.lines, description["lines"] = (
                    views.line_counts.total(),
                    {it: views.line_counts[it] for it in SPLITS},
                )
            description |= {
                "labels": {split: selection.counts[split] for split in SPLITS},
                "split_plan": str(splitter.plan),
                "filters": _filters(options),
                "test_split": selection.test_split,
                "writers_in_several_splits": selection.writers_in_several_splits,
                "left_out": dict(+selection.left_out),
                "warnings": report.warnings,
            }
            publish_splits(campaign, actor, splitter.plan, selection.newly_published)
    return report


def _clear_new_regions(campaign: Campaign) -> None:
    with campaign.read() as connection:
        if not regions.pages_with_new_regions(connection, 1):
            return
    # Whatever handles pages brings the segmenter's compiler along, which takes 60 MB.
    from jazu.pipeline.scans.editing import clear_new_regions

    clear_new_regions(campaign)


def _export_transcripts(campaign: Campaign, out: Path, options: ExportOptions) -> ExportReport:
    alphabet, tally = campaign.alphabet, Counter[str]()
    description: dict[str, object] = {"format": options.format, "filters": _filters(options)}

    def counted(snapshot: Connection) -> Iterator[Transcript]:
        for transcript in transcripts(campaign, snapshot, options.wanted, options.readings):
            tally.update(pages=1, labels=transcript.labels, unlabelled=transcript.unlabelled)
            yield transcript

    with (
        campaign.read(snapshot=True) as snapshot,
        export_folder(out, description) as folder,
    ):
        EXPORTERS[options.format].write(
            folder, ExportContents(iter(()), iter(()), counted(snapshot), alphabet, Statistics, list)
        )
        if options.answers:
            _write_answers(folder, snapshot)
        description |= {"labels": {"all": tally["labels"]}, "pages": tally["pages"], "readings": options.readings}
    warnings: list[str] = [] if tally["pages"] else [Message("cause.no_pages")]
    if gaps := tally["unlabelled"]:
        warnings.append(Message("cause.readings" if options.readings else "cause.gaps", count=gaps))
    return ExportReport(Counter(all=tally["labels"]), warnings, tally["pages"])


def _filters(options: ExportOptions) -> dict[str, str]:
    return {name: str(value) for name, value in vars(options.wanted).items() if value}


def export_as_zip(
    campaign: Campaign, actor: Actor, folder: Path, options: ExportOptions, say: Messages
) -> tuple[Path, ExportReport]:
    """Work in `folder`, which the caller removes. Warnings go into the archive, as a download cannot show them."""
    dataset = folder / "dataset"
    report = export(campaign, actor, dataset, options)
    if report.warnings:
        (dataset / "WARNINGS.txt").write_text("\n".join(map(say.text, report.warnings)) + "\n", encoding="utf-8")
    return Path(shutil.make_archive(str(folder / f"jazu-{options.format}"), "zip", dataset)), report


def _write_answers(folder: ExportFolder, snapshot: Connection) -> None:
    pseudonyms: dict[int, str] = {}
    with folder.table("answers.csv", ("task", "worker", "text", "control_word"), for_spreadsheets=True) as add:
        for crop_id, volunteer_id, text, is_control in labels.stream_answers(snapshot):
            pseudonym = pseudonyms.setdefault(volunteer_id, f"v{len(pseudonyms) + 1}")
            add((crop_id, pseudonym, as_spreadsheet_text(text or ""), int(is_control)))
