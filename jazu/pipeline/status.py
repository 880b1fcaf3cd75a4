"""How the campaign stands."""

from dataclasses import asdict, dataclass

from jazu.core.consensus.labels import Audit
from jazu.core.models.proof import LABELS_TO_PROVE, MAX_PROVEN_CER
from jazu.messages import Message
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.learning.training_state import TrainingState, training_state
from jazu.pipeline.operating.health import failed_jobs
from jazu.store import models
from jazu.store.consensus import labels, progress
from jazu.store.consensus.progress import Progress, SetAside
from jazu.store.models import ModelOrigin, StoredModel

SET_ASIDE = "{pieces}; of a sample of {sample_settled} that volunteers have settled, {sample_words} were words"
OLDER_LABELS = "{} were accepted by an earlier release, and stand; `jazu rejudge` counts those that would change"


@dataclass(frozen=True)
class CampaignStatus:
    progress: Progress
    policy: str
    agreement: float | None
    audit: Audit
    model: StoredModel | None
    training: TrainingState
    failed_jobs: dict[str, str]
    passed_over: StoredModel | None  # the newest model, if it was trained here and is not in use
    audit_of_rejections: Audit
    older_labels: int
    set_aside: SetAside

    def as_record(self) -> dict[str, object]:
        return asdict(self.progress) | {
            "policy": self.policy,
            "agreement": self.agreement,
            "audited": self.audit.checked,
            "accuracy": self.audit.accuracy,
            "accuracy_interval": self.audit.interval if self.audit.checked else None,
            "model": self.model.id if self.model else None,
            "model_proven": bool(self.model and self.model.proof.holds),
            "model_trust": self.model.proof.trust if self.model else None,
            "rejections_audited": self.audit_of_rejections.checked,
            "rejections_right": self.audit_of_rejections.right,
            "older_labels": self.older_labels,
            "set_aside": self.set_aside.pieces,
            "set_aside_checked": self.set_aside.sample_settled,
            "set_aside_words": self.set_aside.sample_words,
            "training": str(self.training),
            "training_state": self.training.name,
            "model_labels": self.model.training_crops if self.model else None,
            "model_unlabelled": self.model.unlabelled_crops if self.model else None,
            "model_wordlike": self.model.wordlike_share if self.model else None,
            "failed_jobs": self.failed_jobs,
        }

    def lines(self) -> list[tuple[str, object]]:
        rejections = self.audit_of_rejections
        return [
            *asdict(self.progress).items(),
            *([("set aside", SET_ASIDE.format(**asdict(self.set_aside)))] if self.set_aside.pieces else []),
            ("policy", self.policy),
            ("accuracy", self.audit),
            *(
                [("rejections", f"{rejections.right} of {rejections.checked} audited were right")]
                * bool(rejections.checked)
            ),
            *([("older labels", OLDER_LABELS.format(self.older_labels))] if self.older_labels else []),
            ("model", describe_model(self.model) if self.model else "none yet"),
            *([("not in use", describe_model(self.passed_over))] if self.passed_over else []),
            ("training", self.training),
            *((f"failed {queue} job", cause) for queue, cause in self.failed_jobs.items()),
        ]


def campaign_status(campaign: Campaign) -> CampaignStatus:
    policy, training_minutes = campaign.rules.policy, campaign.choices.training_minutes
    with campaign.read() as connection:
        in_use, newest = models.model_in_use(connection), models.all_models(connection)[-1:]
        return CampaignStatus(
            progress.campaign_progress(connection),
            policy,
            progress.agreement(connection),
            progress.audit(connection),
            in_use,
            training_state(connection, training_minutes),
            failed_jobs(connection),
            next((model for model in newest if model != in_use and model.origin == ModelOrigin.TRAINED), None),
            progress.audit_of_rejections(connection),
            labels.count_by_older_rules(connection),
            progress.set_aside(connection),
        )


def describe_model(model: StoredModel) -> str:
    measured = f"CER {model.proof.cer:.1%} on {model.proof.labels} unseen labels, " if model.proof.labels else ""
    measured += f"trust {model.proof.trust:.2f}, "
    needed = f"not proven until its CER is {MAX_PROVEN_CER:.0%} or less on {LABELS_TO_PROVE} labels"
    notes = [f"{model.id} ({model.origin}), {measured}{'proven' if model.proof.holds else needed}"]
    if model.training_crops or model.unlabelled_crops:
        notes.append(f"learnt from {model.training_crops} labels and {model.unlabelled_crops} unlabelled crops")
    if model.validation_cer is not None:
        notes.append(f"validation CER {model.validation_cer:.1%}")
    if model.wordlike_share is not None:
        notes.append(f"{model.wordlike_share:.0%} of its readings look like words")
    if model.refusal:
        notes.append(f"refused: {Message(f'model_refusal.{model.refusal}')}")
    return "; ".join(notes)
