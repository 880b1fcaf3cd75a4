"""A maintainer's decisions on crops, from the bot or the console."""

from jazu.core.review import decision_on
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging import Judge
from jazu.store import assignments, decisions


def decide(campaign: Campaign, crop_id: int, typed: str | None, *, audit: bool = False) -> None:
    """None rejects the crop. Raises UnusableAnswer."""
    judge = Judge(campaign)
    with campaign.engine.begin() as connection:
        assignments.lock_crop(connection, crop_id)
        crop = decisions.reviewed_crop(connection, crop_id)
        if decision := decision_on(crop, typed, judge.rules.alphabet, audit=audit):
            decisions.add(connection, crop_id, decision)
            judge(connection, crop_id)


def undo_decision(campaign: Campaign, crop_id: int) -> None:
    judge = Judge(campaign)
    with campaign.engine.begin() as connection:
        if decisions.undo_newest(connection, crop_id):
            judge(connection, crop_id)
