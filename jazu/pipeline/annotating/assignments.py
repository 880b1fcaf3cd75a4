"""Giving a volunteer a crop, and taking it back."""

import random
import time

from jazu.core.assignments import Assignment, Step, chosen_assignment, next_step
from jazu.core.control_words import control_share
from jazu.core.reputation import KNOWN_HABIT, habits_of
from jazu.core.volunteer import Volunteer
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging import judge_stranded_crops
from jazu.store import assignments
from jazu.store.trips import end_transaction, quick_transaction

STRANDED_CROPS_AT_ONCE = 100  # a worker does the rest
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
            held = assignments.lock_held(connection, volunteer.id)
            step, asked_for = next_step(held, is_next=is_next), held.upcoming if is_next else held.current
            if step is Step.GIVE_NONE:
                return None
            if step is Step.MOVE_UP:
                assignments.move_up(connection, volunteer.id)
            elif step is Step.RENEW and asked_for:
                assignments.lock_crop(connection, asked_for.crop_id)
                if assignments.renew(connection, volunteer.id, terms, is_next=is_next):
                    return asked_for
                assignments.close(connection, volunteer.id, is_next=is_next)
            elif crop_id := assignments.lock_free_crop(
                connection, volunteer.id, held, terms, lacks_layout=lacks_layout
            ):
                control_id = None if lot is None else assignments.control_word_near(connection, volunteer.id, held, lot)
                chosen = chosen_assignment(crop_id, control_id)
                assignments.lease(connection, volunteer.id, chosen, terms, is_next=is_next)
                end_transaction(connection)
                if assignments.leased_crop(connection, volunteer.id, is_next=is_next) == chosen.crop_id:
                    return chosen
            else:
                assignments.run_out_of_work(connection, volunteer.id)
                break
    judge_stranded_crops(campaign, STRANDED_CROPS_AT_ONCE)
    return None


def put_back_expired(campaign: Campaign) -> None:
    """Crops whose leases have run out return to their queue. Now and then is enough."""
    if time.monotonic() >= campaign.next_sweep:
        campaign.next_sweep, terms = time.monotonic() + campaign.refresh_seconds, campaign.lease_terms
        with quick_transaction(campaign.engine) as connection:
            assignments.put_back_expired(connection, terms)


def release_crops(campaign: Campaign, volunteer_id: int) -> None:
    with campaign.engine.begin() as connection:
        assignments.release(connection, volunteer_id)
