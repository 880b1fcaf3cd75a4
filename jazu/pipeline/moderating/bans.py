"""Banning a volunteer, and lifting a ban or a pause."""

from sqlalchemy import Connection

from jazu.core.standing import Standing
from jazu.core.volunteer import Volunteer
from jazu.errors import JazuError
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging import CROPS_JUDGED_WHILE_WAITING, judge_stale_crops
from jazu.store import assignments, verdicts, volunteers
from jazu.store.queries.volunteers import by_id, by_telegram_id

MAX_ID = 2**63 - 1


def set_banned(
    campaign: Campaign, number: int, banned: bool, most: int | None = CROPS_JUDGED_WHILE_WAITING
) -> Volunteer:
    """Lifting a ban also lifts a pause. Either way, the verdicts that rested on the volunteer are worked out again."""
    with campaign.engine.begin() as connection:
        volunteer = _named_by(connection, number)
        volunteers.reset_standing(connection, volunteer.id, Standing.BANNED if banned else Standing.ACTIVE)
        assignments.release(connection, volunteer.id)
        verdicts.mark_stale(connection, volunteer.id)
    judge_stale_crops(campaign, most)
    return volunteer


def _named_by(connection: Connection, number: int) -> Volunteer:
    """Find a volunteer by jazu's id or, failing that, by Telegram's."""
    found = by_id(connection, number) or by_telegram_id(connection, number) if 0 < number <= MAX_ID else None
    if found is None:
        raise JazuError(f"There is no volunteer {number}.")
    return found
