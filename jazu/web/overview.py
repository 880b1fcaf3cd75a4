"""/: how the campaign is going."""

import math

from fastapi import APIRouter, Response

from jazu.core.guide import Step, next_chore, next_step, steps_done
from jazu.core.rules import VOLUNTEERS_TO_AGREE
from jazu.datasets.charts import letter_counts
from jazu.pipeline.access import Access
from jazu.pipeline.health.troubles import part_line
from jazu.pipeline.setup.guide import campaign_facts
from jazu.pipeline.status import campaign_status
from jazu.store.queries import health, models, progress, uploads
from jazu.store.queries.progress import Progress
from jazu.web.visit import Maintainer

DAYS_SHOWN = 21
DAYS_FOR_THE_PACE = 7
FAILED_UPLOADS_SHOWN = 5

router = APIRouter()


@router.get("/")
def overview(visit: Maintainer) -> Response:
    campaign, alphabet = visit.campaign, visit.campaign.alphabet
    status = campaign_status(campaign)
    with campaign.engine.connect() as connection:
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
        step=next_step(visit.choices, facts),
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
