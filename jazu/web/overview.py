"""How the campaign is going: / for people, and /healthz and /metrics for programs."""

import math

from fastapi import APIRouter, HTTPException, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest
from starlette.responses import PlainTextResponse

from jazu.core.choices import Step, next_chore, next_guide_step, steps_done
from jazu.core.consensus.rules import VOLUNTEERS_TO_AGREE, Status
from jazu.datasets.reports.charts import letter_counts
from jazu.messages import messages_for
from jazu.pipeline.access import Access, same_secret
from jazu.pipeline.operating.backups import ask_for_backup
from jazu.pipeline.operating.health import dismiss_silent_parts, part_line
from jazu.pipeline.setup import campaign_facts
from jazu.pipeline.status import campaign_status
from jazu.store import health, models
from jazu.store.consensus import progress
from jazu.store.consensus.progress import Progress
from jazu.store.health import last_backup, part_states
from jazu.store.pages import uploads
from jazu.store.volunteers import inbox
from jazu.web.visit import AnyVisit, MaintainerVisit

DAYS_SHOWN = 21
DAYS_FOR_THE_PACE = 7
FAILED_UPLOADS_SHOWN = 5

router = APIRouter()


@router.get("/")
def overview(visit: MaintainerVisit) -> Response:
    campaign, alphabet = visit.campaign, visit.campaign.alphabet
    status = campaign_status(campaign)
    with campaign.read() as connection:
        by_day = progress.answers_by_day(connection, DAYS_SHOWN)
        letters = letter_counts(progress.character_counts(connection), alphabet)
        trained = [model for model in models.all_models(connection) if model.validation_cer is not None]
        failed_uploads = uploads.newest(connection, FAILED_UPLOADS_SHOWN, "failed")
        running, backup = health.part_states(connection), health.last_backup(connection)
    facts = campaign_facts(campaign)
    return visit.page(
        "overview",
        campaign=status,
        counts=status.progress,
        days_left=days_left(status.progress, list(by_day.values())),
        by_day=[(day.strftime("%d.%m"), count) for day, count in by_day.items()],
        letters=letters,
        special=alphabet.special_letters,
        errors=[(f"{model.training_crops:,}", round(100 * (model.validation_cer or 0), 1)) for model in trained],
        failed_uploads=failed_uploads,
        invitation=f"{visit.address}/join?key={Access(campaign).invitation_key}",
        steps=list(Step),
        done=steps_done(visit.choices, facts),
        step=next_guide_step(visit.choices, facts),
        chore=next_chore(facts),
        facts=facts,
        running=[(part, part_line(part, visit.say)) for part in running],
        backup=backup,
        backs_up=campaign.backups is not None,
    )


def days_left(counts: Progress, answers_by_day: list[int]) -> int | None:
    """At the pace of the last week, or of the days since work began in it. None if nobody is working."""
    recent = answers_by_day[-DAYS_FOR_THE_PACE:]
    if not any(recent):
        return None
    pace = sum(recent) / (len(recent) - next(day for day, count in enumerate(recent) if count))
    settled = counts.crops - counts.pending
    per_crop = min(2 * VOLUNTEERS_TO_AGREE, max(1, counts.answers / settled)) if settled else VOLUNTEERS_TO_AGREE
    return math.ceil(counts.pending * per_crop / pace)


@router.get("/healthz")
def healthz(request: Request) -> Response:
    with request.app.state.campaign.read() as connection:
        dead = [part for part in part_states(connection) if part.is_dead]
    lines = [part_line(part, messages_for("en"), with_host=False) for part in dead]
    return PlainTextResponse("\n".join(lines) or "ok", 503 if dead else 200)


@router.post("/health")
def act_on_health(visit: MaintainerVisit) -> Response:
    (ask_for_backup if visit.text("action") == "back_up" else dismiss_silent_parts)(visit.campaign, visit.maintainer)
    return visit.redirect("/#health")


@router.get("/metrics")
def metrics(visit: AnyVisit) -> Response:
    """All come from the database, so they cover every process of the campaign."""
    token = visit.request.headers.get("authorization", "").removeprefix("Bearer ")
    if not (visit.session.is_maintainer or same_secret(token, Access(visit.campaign).metrics_key)):
        raise HTTPException(403 if visit.is_signed_in else 401, "web.maintainers_only")
    status = campaign_status(visit.campaign)
    with visit.campaign.read() as connection:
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
