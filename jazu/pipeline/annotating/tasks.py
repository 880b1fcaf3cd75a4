"""Handing a volunteer a task, taking it back, and telling them when there is work again."""

import random
import time

from jazu.core.tasks.task import Assignment, TaskStep, chosen_assignment, next_step
from jazu.core.volunteers.control_words import control_share
from jazu.core.volunteers.reputation import KNOWN_HABIT, habits_of
from jazu.core.volunteers.volunteer import Volunteer
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.judge import judge_crops_with_nobody_left
from jazu.store.postgres.trips import end_transaction, quick_transaction
from jazu.store.tasks import tasks
from jazu.store.volunteers import chats, volunteers
from jazu.store.volunteers.leaderboards import Tally, todays_tally

CROPS_SETTLED_WHILE_WAITING = 100  # a worker does the rest
_CHANCE = random.Random()


def take_crop(
    campaign: Campaign, volunteer: Volunteer, chance: random.Random = _CHANCE, *, is_next: bool = False
) -> Assignment | None:
    """Return the current assignment (or the one after it) with a fresh lease, else a new one, else None."""
    if not volunteer.standing.may_work:
        return None
    habits = habits_of(volunteer.record, campaign.rules.crowd)
    wants_control = chance.random() < control_share(habits, volunteer.standing)
    lacks_layout = habits.lacks_layout >= KNOWN_HABIT
    lot, terms = chance.random() if wants_control else None, campaign.lease_terms
    put_back_expired(campaign)
    while True:
        # A lost race ends the transaction, so that nobody holds one crop while waiting for another.
        # It must reach the disk before the crop is shown: after a crash, only the lease says what a reply is for.
        with quick_transaction(campaign.engine) as connection:
            held = tasks.lock_held(connection, volunteer.id)
            step, asked_for = next_step(held, is_next=is_next), held.upcoming if is_next else held.current
            if step is TaskStep.GIVE_NONE:
                return None
            if step is TaskStep.MOVE_UP:
                tasks.move_up(connection, volunteer.id)
            elif step is TaskStep.RENEW and asked_for:
                tasks.lock_crop(connection, asked_for.crop_id)
                if tasks.renew(connection, volunteer.id, terms, is_next=is_next):
                    return asked_for
                tasks.close(connection, volunteer.id, is_next=is_next)
            elif crop_id := tasks.lock_free_crop(connection, volunteer.id, held, terms, lacks_layout=lacks_layout):
                control_id = None if lot is None else tasks.control_word_near(connection, volunteer.id, held, lot)
                chosen = chosen_assignment(crop_id, control_id)
                tasks.lease(connection, volunteer.id, chosen, terms, is_next=is_next)
                end_transaction(connection)
                if tasks.leased_crop(connection, volunteer.id, is_next=is_next) == chosen.crop_id:
                    return chosen
            else:
                tasks.run_out_of_work(connection, volunteer.id)
                break
    judge_crops_with_nobody_left(campaign, CROPS_SETTLED_WHILE_WAITING)
    return None


def put_back_expired(campaign: Campaign) -> None:
    """Crops whose leases have run out return to their queue. Now and then is enough."""
    if time.monotonic() >= campaign.next_sweep:
        campaign.next_sweep, terms = time.monotonic() + campaign.refresh_seconds, campaign.lease_terms
        with quick_transaction(campaign.engine) as connection:
            tasks.put_back_expired(connection, terms)


def release_crops(campaign: Campaign, volunteer_id: int) -> None:
    with campaign.engine.begin() as connection:
        tasks.release(connection, volunteer_id)


def has_work_for(campaign: Campaign, volunteer_id: int) -> bool:
    put_back_expired(campaign)
    terms = campaign.lease_terms
    with campaign.engine.connect() as connection:
        return tasks.has_free_crop(connection, volunteer_id, terms)


def set_notice(campaign: Campaign, volunteer_id: int, wanted: bool) -> None:
    is_idle = not has_work_for(campaign, volunteer_id)
    with campaign.engine.begin() as connection:
        volunteers.change(connection, volunteer_id, wants_notice=wanted, ran_out_of_work=wanted and is_idle)


def claim_notices(campaign: Campaign) -> list[tuple[int, str | None]]:
    """The chat and language of each volunteer who is to be told, once, that there is work for them."""
    put_back_expired(campaign)
    terms = campaign.lease_terms
    with campaign.engine.connect() as connection:
        waiting = chats.waiting_for_work(connection)
        if not (waiting and tasks.has_queue(connection)):
            return []
        lucky = [one for one in waiting if tasks.has_free_crop(connection, one, terms)]
        claimed = [chats.claim_notice(connection, volunteer_id) for volunteer_id in sorted(lucky)]
        connection.commit()
    return list(filter(None, claimed))


def stop_for_today(campaign: Campaign, volunteer_id: int) -> Tally:
    with campaign.engine.begin() as connection:
        volunteers.change(connection, volunteer_id, ran_out_of_work=False, waits_for_leases=False, practice_left=0)
        tasks.release(connection, volunteer_id)
        return todays_tally(connection, volunteer_id)
