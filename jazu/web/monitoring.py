"""/healthz, and /metrics for Prometheus."""

import math

from fastapi import APIRouter, HTTPException, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest
from starlette.responses import PlainTextResponse

from jazu.core.rules import Status
from jazu.pipeline.access import Access, same_secret
from jazu.pipeline.daily_backups import ask_for_backup
from jazu.pipeline.health.troubles import dismiss_silent_parts, part_line
from jazu.pipeline.status import campaign_status
from jazu.store.queries import inbox, uploads
from jazu.store.queries.health import last_backup, part_states
from jazu.text.languages import messages_for
from jazu.web.visit import Anybody, Maintainer

router = APIRouter()


@router.get("/healthz")
def health(request: Request) -> Response:
    with request.app.state.campaign.engine.connect() as connection:
        dead = [part for part in part_states(connection) if part.is_dead]
    lines = [part_line(part, messages_for("en"), with_host=False) for part in dead]
    return PlainTextResponse("\n".join(lines) or "ok", 503 if dead else 200)


@router.post("/health")
def act_on_health(visit: Maintainer) -> Response:
    (ask_for_backup if visit.text("action") == "back_up" else dismiss_silent_parts)(visit.campaign)
    return visit.redirect("/#health")


@router.get("/metrics")
def metrics(visit: Anybody) -> Response:
    """All come from the database, so they cover every process of the campaign."""
    token = visit.request.headers.get("authorization", "").removeprefix("Bearer ")
    if not (visit.session.is_maintainer or same_secret(token, Access(visit.campaign).metrics_key)):
        raise HTTPException(403 if visit.is_signed_in else 401, "web.maintainers_only")
    status = campaign_status(visit.campaign)
    with visit.campaign.engine.connect() as connection:
        backup = last_backup(connection)
        figures = [
            ("dead_parts", "Parts that have failed or fallen silent.", sum(p.is_dead for p in part_states(connection))),
            ("backup_age_hours", "Of the last backup.", backup.hours_old if backup else math.nan),
            ("pages", "Pages stored.", status.progress.pages),
            ("answers", "Answers that stand.", status.progress.answers),
            ("updates_waiting", "Telegram updates stored but not yet handled.", inbox.waiting_count(connection)),
            ("uploads_waiting", "Files not yet cut.", len(uploads.waiting(connection))),
            ("failed_queues", "Queues whose last job failed.", len(status.failed_jobs)),
            ("model_cer", "Character error rate of the model in use.", status.model.proof.cer if status.model else 1),
        ]
    registry = CollectorRegistry()
    for name, meaning, value in figures:
        Gauge(f"jazu_{name}", meaning, registry=registry).set(value)
    crops = Gauge("jazu_crops", "Crops by status.", ["status"], registry=registry)
    for state in Status:
        crops.labels(state).set(getattr(status.progress, state))
    return Response(generate_latest(registry), media_type=CONTENT_TYPE_LATEST)
