"""Labels that an earlier release accepted. They stand until a maintainer has them judged by today's rules."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum

from jazu.core.rules import Status
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging import Judge
from jazu.pipeline.learning.model_check import ModelCheck
from jazu.store import verdicts
from jazu.store.queries.crops import image_of
from jazu.store.queries.labels import by_older_rules

BATCH_CROPS = 500


class Outcome(StrEnum):
    SAME = "same"
    CHANGED = "changed"
    REOPENED = "reopened"


@dataclass(frozen=True)
class Comparison:
    crop_id: int
    label: str | None
    new_label: str | None

    @property
    def outcome(self) -> Outcome:
        if self.new_label is None:
            return Outcome.REOPENED
        return Outcome.SAME if self.new_label == self.label else Outcome.CHANGED


def judge_older_labels(campaign: Campaign, advance: Callable[[], object], *, apply: bool) -> Iterator[Comparison]:
    """Without `apply`, nothing is stored."""
    last_id = 0
    while True:
        judge = Judge(campaign)
        with campaign.engine.connect() as connection:
            if not (crop_ids := by_older_rules(connection, last_id, BATCH_CROPS)):
                return
        for last_id in crop_ids:
            with suppress(verdicts.CropGone):
                yield _compare(campaign, judge, last_id, apply)
            advance()


def _compare(campaign: Campaign, judge: Judge, crop_id: int, apply: bool) -> Comparison:
    with campaign.engine.begin() as connection:
        crop, image = verdicts.lock_history(connection, crop_id), image_of(connection, crop_id)
        check = ModelCheck(judge.model, image, judge.rules.alphabet) if image else None
        if check:
            crop = check.with_plain_answers_noted(crop)
        judgement = judge.weigh(connection, crop_id, crop, check.evidence if check else None)
        if apply:
            verdicts.note_plain_answers(connection, [answer.id for answer in crop.answers if answer.seems_plain])
            verdicts.save_judgement(connection, crop_id, judgement)
    new_label = judgement.verdict.text if judgement.verdict.status is Status.ACCEPTED else None
    return Comparison(crop_id, crop.stored.label if crop.stored else None, new_label)
