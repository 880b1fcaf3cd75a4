"""Handing a volunteer a task, taking it back, and telling them when there is work again."""

import random
import time
from contextlib import suppress

from jazu.core.actors import JAZU, Action, NotAllowed
from jazu.core.tasks.task import Task, chosen_item
from jazu.core.volunteers.control_words import control_share
from jazu.core.volunteers.reputation import KNOWN_HABIT, habits_of
from jazu.core.volunteers.volunteer import Volunteer
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.judge import judge_crops_with_nobody_left
from jazu.store.tasks import queue, tasks
from jazu.store.volunteers import chats, volunteers
from jazu.store.volunteers.leaderboards import Tally, todays_tally

CROPS_SETTLED_WHILE_WAITING = 100  # of those with nobody left to ask; a worker does the rest
_CHANCE = random.Random()


def take_task(
    campaign: Campaign, volunteer: Volunteer, chance: random.Random = _CHANCE, *, ahead: int = 0
) -> Task | None:
    """The task on show, or the one so many `ahead` of it, with a fresh lease. None if there is no work for them."""
    with suppress(NotAllowed):
        return _take_task(campaign, volunteer, chance, ahead) if volunteer.standing.may_work else None
    return None


def _take_task(campaign: Campaign, volunteer: Volunteer, chance: random.Random, ahead: int) -> Task | None:
    habits, terms = habits_of(volunteer.record, campaign.rules.crowd), campaign.lease_terms
    control_rank = chance.random() if chance.random() < control_share(habits, volunteer.standing) else None
    lacks_layout = habits.lacks_layout >= KNOWN_HABIT
    put_back_expired(campaign)
    while True:
        # A lost race ends the transaction, so that nobody holds one crop while waiting for another.
        # It must reach the disk before the task is shown: after a crash, only the task says what a reply is for.
        with campaign.write(volunteer, Action.WORK) as connection:
            held = volunteers.current(connection, volunteer).tasks
            held_crops = [item.crop_id for task in held for item in task.items]
            if len(held) < ahead:
                return None
            if len(held) > ahead:
                task = tasks.renew(connection, held[ahead], terms)
            elif crop_id := queue.lock_free_crop(
                connection, volunteer.id, held_crops, terms, lacks_layout=lacks_layout
            ):
                control_id = None
                if control_rank is not None:
                    control_id = queue.control_word_near(connection, volunteer.id, held_crops, control_rank)
                task = tasks.lease(connection, volunteer.id, chosen_item(crop_id, control_id), terms)
            else:
                queue.run_out_of_work(connection, volunteer.id)
                break
        if task:
            return task
    judge_crops_with_nobody_left(campaign, CROPS_SETTLED_WHILE_WAITING)
    return None


def put_back_expired(campaign: Campaign) -> None:
    """Crops whose leases have run out return to their queue. Now and then is enough."""
    if time.monotonic() >= campaign.next_sweep:
        campaign.next_sweep, terms = time.monotonic() + campaign.refresh_seconds, campaign.lease_terms
        with campaign.write(JAZU, Action.UPKEEP, durable=False) as connection:
            queue.put_back_expired(connection, terms)


def release_tasks(campaign: Campaign, volunteer: Volunteer) -> None:
    with campaign.write(volunteer, Action.OWN_ACCOUNT) as connection:
        tasks.release(connection, volunteer.id)


def stop_for_today(campaign: Campaign, volunteer: Volunteer) -> Tally:
    with campaign.write(volunteer, Action.OWN_ACCOUNT) as connection:
        volunteers.change(connection, volunteer.id, ran_out_of_work=False, waits_for_leases=False, practice_left=0)
        tasks.release(connection, volunteer.id)
        return todays_tally(connection, volunteer.id)


def has_work_for(campaign: Campaign, volunteer: Volunteer) -> bool:
    terms = campaign.lease_terms
    with campaign.read() as connection:
        return volunteer.standing.may_work and queue.has_free_crop(connection, volunteer.id, terms)


def set_notice(campaign: Campaign, volunteer: Volunteer, wanted: bool) -> None:
    is_idle = not has_work_for(campaign, volunteer)
    with campaign.write(volunteer, Action.OWN_ACCOUNT) as connection:
        volunteers.change(connection, volunteer.id, wants_notice=wanted, ran_out_of_work=wanted and is_idle)


def claim_notices(campaign: Campaign) -> list[tuple[int, str | None]]:
    """The chat and language of each volunteer who is to be told, once, that there is work for them."""
    put_back_expired(campaign)
    terms = campaign.lease_terms
    with campaign.write(JAZU, Action.UPKEEP) as connection:
        if not ((waiting := chats.waiting_for_work(connection)) and queue.has_crops(connection)):
            return []
        lucky = [one for one in waiting if queue.has_free_crop(connection, one, terms)]
        return list(filter(None, [chats.claim_notice(connection, volunteer_id) for volunteer_id in sorted(lucky)]))
