"""Labels that an earlier release accepted. They stand until a maintainer has them judged by today's rules."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum

from sqlalchemy import Connection

from jazu.core.actors import Action, Actor
from jazu.core.consensus.rules import Status
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.judge import Judge
from jazu.pipeline.judging.model_check import ModelCheck
from jazu.pipeline.learning.models import ensure_starter, starter_to_come
from jazu.store.consensus import verdicts
from jazu.store.consensus.labels import by_older_rules
from jazu.store.pages.crops import image_of

BATCH_CROPS = 500


class LabelChange(StrEnum):
    SAME = "same"
    CHANGED = "changed"
    REOPENED = "reopened"


@dataclass(frozen=True)
class RejudgedLabel:
    crop_id: int
    label: str | None
    new_label: str | None

    @property
    def outcome(self) -> LabelChange:
        if self.new_label is None:
            return LabelChange.REOPENED
        return LabelChange.SAME if self.new_label == self.label else LabelChange.CHANGED


def judge_older_labels(
    campaign: Campaign, actor: Actor, advance: Callable[[], object], *, apply: bool
) -> Iterator[RejudgedLabel]:
    """With the model that a run of jazu would use. Without `apply`, nothing is stored, not even that model."""
    if apply:
        ensure_starter(campaign)
    last_id, starter = 0, starter_to_come(campaign)
    while True:
        judge = Judge(campaign)
        judge.model = starter or judge.model
        with campaign.read() as connection:
            if not (crop_ids := by_older_rules(connection, last_id, BATCH_CROPS)):
                return
        for last_id in crop_ids:
            with suppress(verdicts.CropGone):
                with campaign.write(actor, Action.DECIDE) if apply else campaign.read() as connection:
                    rejudged = _rejudge(connection, judge, last_id, apply)
                yield rejudged
            advance()


def _rejudge(connection: Connection, judge: Judge, crop_id: int, apply: bool) -> RejudgedLabel:
    crop = (verdicts.lock_history if apply else verdicts.history)(connection, crop_id)
    image = image_of(connection, crop_id)
    check = ModelCheck(judge.model, image, judge.rules.alphabet) if image else None
    if check:
        crop = check.with_plain_answers_noted(crop)
    judgement = judge.weigh(connection, crop_id, crop, check.evidence if check else None)
    if apply:
        verdicts.note_plain_answers(connection, [answer.id for answer in crop.answers if answer.seems_plain])
        judge.save(connection, {crop_id: judgement})
    new_label = judgement.verdict.text if judgement.verdict.status is Status.ACCEPTED else None
    return RejudgedLabel(crop_id, crop.stored.label if crop.stored else None, new_label)
