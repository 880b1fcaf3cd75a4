"""How the campaign stands."""

from dataclasses import asdict, dataclass

from jazu.core.accuracy import Audit
from jazu.core.model_trust import LABELS_TO_PROVE, MAX_PROVEN_CER
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.jobs.queues import failed_jobs
from jazu.pipeline.learning.retraining import training_note
from jazu.store import housekeeping
from jazu.store.queries import models, progress
from jazu.store.queries.models import StoredModel
from jazu.store.queries.progress import Progress


@dataclass(frozen=True)
class CampaignStatus:
    progress: Progress
    policy: str
    agreement: float | None
    audit: Audit
    model: StoredModel | None
    training: str
    failed_jobs: dict[str, str]

    def as_record(self) -> dict[str, object]:
        return asdict(self.progress) | {
            "policy": self.policy,
            "agreement": self.agreement,
            "audited": self.audit.checked,
            "accuracy": self.audit.accuracy,
            "accuracy_interval": self.audit.interval if self.audit.checked else None,
            "model": self.model.id if self.model else None,
            "model_proven": bool(self.model and self.model.proof.holds),
            "training": self.training,
            "failed_jobs": self.failed_jobs,
        }

    def lines(self) -> list[tuple[str, object]]:
        return [
            *asdict(self.progress).items(),
            ("policy", self.policy),
            ("accuracy", self.audit),
            ("model", describe_model(self.model) if self.model else "none yet"),
            ("training", self.training),
            *((f"failed {queue} job", cause) for queue, cause in self.failed_jobs.items()),
        ]


def campaign_status(campaign: Campaign, training_minutes: float) -> CampaignStatus:
    policy = campaign.rules.policy
    with campaign.engine.begin() as connection:
        housekeeping.fold_tallies(connection)
        return CampaignStatus(
            progress.campaign_progress(connection),
            policy,
            progress.agreement(connection),
            progress.audit(connection),
            models.model_in_use(connection),
            training_note(connection, training_minutes),
            failed_jobs(connection),
        )


def describe_model(model: StoredModel) -> str:
    measured = f"CER {model.proof.cer:.1%} on {model.proof.labels} unseen labels, " if model.proof.labels else ""
    needed = f"not proven until its CER is {MAX_PROVEN_CER:.0%} or less on {LABELS_TO_PROVE} labels"
    return f"{model.id} ({model.origin}), {measured}{'proven' if model.proof.holds else needed}"
