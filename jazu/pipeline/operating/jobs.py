"""What background work there is, and when it is due."""

from collections.abc import Callable
from dataclasses import dataclass

from sqlalchemy import URL

from jazu.pipeline.campaign import BackupPlan, Campaign
from jazu.pipeline.learning.inference import is_inference_due, run_inference
from jazu.pipeline.learning.retraining import train_candidate
from jazu.pipeline.learning.schedule import is_training_due
from jazu.pipeline.operating.backups import is_backup_due, make_daily_backup
from jazu.pipeline.operating.health import is_pausing
from jazu.pipeline.operating.processes import IDLE_NICENESS
from jazu.store.pages import uploads
from jazu.store.postgres.database import connect


@dataclass(frozen=True)
class Job:
    """Whether a job is due follows from the project's tables, so doing it twice, or losing it, does no harm."""

    is_due: Callable[[Campaign], bool]
    do: Callable[[Campaign, float], str | None]  # (campaign, minutes of training) -> a sentence for the log
    niceness: int
    longest_pause_seconds: float  # after failures
    one_worker_at_a_time: bool = True


def _has_uploads(campaign: Campaign) -> bool:
    with campaign.read() as connection:
        return bool(uploads.waiting(connection))


def _cut_uploads(campaign: Campaign, _: float) -> None:
    from jazu.pipeline.scans.uploads import cut_uploads  # numba is slow to import

    cut_uploads(campaign)


def _may_train(campaign: Campaign) -> bool:
    return campaign.choices.training_minutes > 0 and is_training_due(campaign)


JOBS = {
    "segment": Job(_has_uploads, _cut_uploads, 5, 60, one_worker_at_a_time=False),
    "read": Job(is_inference_due, lambda campaign, _: run_inference(campaign), 10, 1800),
    "train": Job(_may_train, train_candidate, IDLE_NICENESS, 6 * 3600),
    "backup": Job(is_backup_due, lambda campaign, _: make_daily_backup(campaign), 15, 3600),
}


def do_job(queue: str, url: URL, training_minutes: float, backups: BackupPlan | None) -> str | None:
    """The entry point of a job's own process."""
    engine = connect(url)
    try:
        return JOBS[queue].do(Campaign(engine, backups=backups), training_minutes)
    finally:
        engine.dispose()


def should_start(campaign: Campaign, queue: str) -> bool:
    with campaign.read() as connection:
        if is_pausing(connection, queue, JOBS[queue].longest_pause_seconds):
            return False
    return JOBS[queue].is_due(campaign)
