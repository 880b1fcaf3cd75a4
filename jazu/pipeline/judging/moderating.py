"""What maintainers do to verdicts: they decide crops, ban volunteers and change the policy."""

import time

from sqlalchemy import Connection

from jazu.core.actors import JAZU, Action, Actor, Maintainer
from jazu.core.consensus.review import decision_on
from jazu.core.consensus.rules import Policy
from jazu.core.volunteers.volunteer import Standing, Volunteer
from jazu.errors import JazuError
from jazu.messages import Message
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.judge import CROPS_JUDGED_WHILE_WAITING, Judge, judge_stale_crops
from jazu.store.consensus import review, verdicts
from jazu.store.consensus.verdicts import mark_stale
from jazu.store.settings import store_setting
from jazu.store.tasks import queue, tasks
from jazu.store.volunteers import volunteers
from jazu.store.volunteers.volunteers import by_id, by_telegram_id

MAX_ID = 2**63 - 1


def decide(campaign: Campaign, actor: Maintainer, crop_id: int, typed: str | None, *, audit: bool = False) -> None:
    """None rejects the crop. Raises UnusableAnswer."""
    judge = Judge(campaign)
    with campaign.write(actor, Action.DECIDE) as connection:
        queue.lock_crop(connection, crop_id)
        crop = review.reviewed_crop(connection, crop_id)
        if decision := decision_on(crop, typed, judge.rules.alphabet, audit=audit):
            review.add_decision(connection, crop_id, decision, actor.name)
            judge(connection, crop_id)


def undo_decision(campaign: Campaign, actor: Maintainer, crop_id: int) -> None:
    judge = Judge(campaign)
    with campaign.write(actor, Action.DECIDE) as connection:
        queue.lock_crop(connection, crop_id)
        if review.undo_decision(connection, crop_id, actor.name):
            judge(connection, crop_id)


def set_banned(
    campaign: Campaign, actor: Maintainer, number: int, banned: bool, most: int | None = CROPS_JUDGED_WHILE_WAITING
) -> Volunteer:
    """Lifting a ban also lifts a pause. Either way, the verdicts that rested on the volunteer are worked out again."""
    with campaign.write(actor, Action.BAN) as connection:
        volunteer = _named_by(connection, number)
        volunteers.reset_standing(connection, volunteer.id, Standing.BANNED if banned else Standing.ACTIVE, actor.name)
        tasks.release(connection, volunteer.id)
        verdicts.mark_stale(connection, volunteer.id)
    judge_stale_crops(campaign, most)
    return volunteer


def _named_by(connection: Connection, number: int) -> Volunteer:
    """Find a volunteer by jazu's id or, failing that, by Telegram's."""
    found = by_id(connection, number) or by_telegram_id(connection, number) if 0 < number <= MAX_ID else None
    if found is None:
        raise JazuError(Message("cause.no_volunteer", id=number))
    return found


def set_policy(campaign: Campaign, actor: Actor, policy: Policy) -> None:
    """Leaves every verdict stale, for the caller or a worker to work out again."""
    with campaign.write(actor, Action.SET_UP) as connection:
        store_setting(connection, "policy", policy)
    time.sleep(campaign.refresh_seconds)  # so that no process still judges by the old policy
    with campaign.write(JAZU, Action.UPKEEP) as connection:
        mark_stale(connection)
    campaign.refresh()
