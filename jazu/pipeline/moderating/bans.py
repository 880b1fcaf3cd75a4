"""Banning a volunteer, and lifting a ban or a pause."""

from jazu.pipeline.campaign import Campaign
from jazu.store import volunteers
from jazu.store.judging import judge_stale_crops
from jazu.store.volunteers import Volunteer

CROPS_JUDGED_WHILE_WAITING = 200  # a worker does the rest


def set_banned(
    campaign: Campaign, number: int, banned: bool, most: int | None = CROPS_JUDGED_WHILE_WAITING
) -> Volunteer:
    with campaign.engine.begin() as connection:
        volunteer = volunteers.named_by(connection, number)
        volunteers.set_banned(connection, volunteer.id, banned)
    judge_stale_crops(campaign.engine, campaign.judge, most)
    return volunteer
