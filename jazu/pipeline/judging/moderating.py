"""What maintainers do to verdicts: they decide crops, ban volunteers and change the policy."""

import time

from sqlalchemy import Connection

from jazu.core.consensus.review import decision_on
from jazu.core.consensus.rules import Policy
from jazu.core.volunteers.volunteer import Standing, Volunteer
from jazu.errors import JazuError
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.judge import CROPS_JUDGED_WHILE_WAITING, Judge, judge_stale_crops
from jazu.store.consensus import review, verdicts
from jazu.store.consensus.verdicts import mark_stale
from jazu.store.settings import store_setting
from jazu.store.tasks import tasks
from jazu.store.volunteers import volunteers
from jazu.store.volunteers.volunteers import by_id, by_telegram_id


def decide(campaign: Campaign, crop_id: int, typed: str | None, *, audit: bool = False) -> None:
    """None rejects the crop. Raises UnusableAnswer."""
    judge = Judge(campaign)
    with campaign.engine.begin() as connection:
        tasks.lock_crop(connection, crop_id)
        crop = review.reviewed_crop(connection, crop_id)
        if decision := decision_on(crop, typed, judge.rules.alphabet, audit=audit):
            review.add(connection, crop_id, decision)
            judge(connection, crop_id)


def undo_decision(campaign: Campaign, crop_id: int) -> None:
    judge = Judge(campaign)
    with campaign.engine.begin() as connection:
        if review.undo_newest(connection, crop_id):
            judge(connection, crop_id)


MAX_ID = 2**63 - 1


def set_banned(
    campaign: Campaign, number: int, banned: bool, most: int | None = CROPS_JUDGED_WHILE_WAITING
) -> Volunteer:
    """Lifting a ban also lifts a pause. Either way, the verdicts that rested on the volunteer are worked out again."""
    with campaign.engine.begin() as connection:
        volunteer = _named_by(connection, number)
        volunteers.reset_standing(connection, volunteer.id, Standing.BANNED if banned else Standing.ACTIVE)
        tasks.release(connection, volunteer.id)
        verdicts.mark_stale(connection, volunteer.id)
    judge_stale_crops(campaign, most)
    return volunteer


def _named_by(connection: Connection, number: int) -> Volunteer:
    """Find a volunteer by jazu's id or, failing that, by Telegram's."""
    found = by_id(connection, number) or by_telegram_id(connection, number) if 0 < number <= MAX_ID else None
    if found is None:
        raise JazuError(f"There is no volunteer {number}.")
    return found


def set_policy(campaign: Campaign, policy: Policy) -> None:
    """Leaves every verdict stale, for the caller or a worker to work out again."""
    with campaign.engine.begin() as connection:
        store_setting(connection, "policy", policy)
    time.sleep(campaign.refresh_seconds)  # so that no process still judges by the old policy
    with campaign.engine.begin() as connection:
        mark_stale(connection)
    campaign.refresh()
