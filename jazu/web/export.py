"""/export: downloading the dataset, and the models."""

import tempfile
from pathlib import Path

from fastapi import APIRouter, Response
from starlette.background import BackgroundTask
from starlette.responses import FileResponse

from jazu.datasets.formats import EXPORTERS
from jazu.datasets.formats.interface import Unit
from jazu.datasets.splits import SplitBy, SplitPlan
from jazu.pipeline.learning.models import use_model
from jazu.pipeline.learning.schedule import ask_for_training
from jazu.pipeline.learning.training_state import training_state
from jazu.pipeline.publishing.export import ExportOptions, export_as_zip
from jazu.pipeline.publishing.splits import project_plan
from jazu.store import models
from jazu.store.consensus import progress
from jazu.store.consensus.labels import LabelFilter
from jazu.web.visit import MaintainerVisit

router = APIRouter()


@router.get("/export")
def show(visit: MaintainerVisit) -> Response:
    with visit.campaign.read() as connection:
        return visit.page(
            "export",
            formats={name: visit.say.translation(f"format.{name}") or it.summary for name, it in EXPORTERS.items()},
            splits=list(SplitBy),
            plan=project_plan(connection) or SplitPlan(),
            counts=progress.campaign_progress(connection),
            models=models.all_models(connection)[::-1],
            in_use=models.model_in_use(connection),
            training=training_state(connection, visit.choices.training_minutes),
        )


@router.post("/export")
def download(visit: MaintainerVisit) -> Response:
    with visit.campaign.read() as connection:
        plan = project_plan(connection) or SplitPlan()
    if visit.text("split_by") in list(SplitBy):
        plan = SplitPlan(SplitBy(visit.text("split_by")), plan.shares, plan.seed)
    wanted = LabelFilter(human_only=bool(visit.text("human_only")))
    name = visit.text("format")
    readings = bool(visit.text("readings")) and name in EXPORTERS and EXPORTERS[name].unit is Unit.TRANSCRIPTS
    options = ExportOptions(name, plan, wanted, answers=bool(visit.text("answers")), readings=readings)
    folder = tempfile.TemporaryDirectory(prefix="jazu-export-")
    try:
        archive, _ = export_as_zip(visit.campaign, visit.maintainer, Path(folder.name), options, visit.say)
    except BaseException:
        folder.cleanup()
        raise
    return FileResponse(archive, filename=archive.name, background=BackgroundTask(folder.cleanup))


@router.post("/models")
def change_models(visit: MaintainerVisit) -> Response:
    if visit.text("action") == "train":
        ask_for_training(visit.campaign, visit.maintainer)
    else:
        use_model(
            visit.campaign, visit.maintainer, None if visit.text("action") == "roll_back" else visit.number("model")
        )
    return visit.redirect("/export")
