"""Volunteers joining, changing their own settings, and being forgotten."""

from dataclasses import replace

from jazu.core.actors import VISITOR, Action
from jazu.core.volunteers.volunteer import Volunteer, display_name, following_profile, name_key
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.setup import drop_maintainer
from jazu.store.tasks import tasks
from jazu.store.volunteers import volunteers


def volunteer_by_id(campaign: Campaign, volunteer_id: int) -> Volunteer | None:
    with campaign.read() as connection:
        return volunteers.by_id(connection, volunteer_id)


def join_from_telegram(campaign: Campaign, telegram_id: int, first_name: str) -> None:
    with campaign.write(VISITOR, Action.JOIN) as connection:
        volunteers.add_from_telegram(connection, telegram_id, display_name(first_name))


def follow_profile(
    campaign: Campaign, telegram_id: int, first_name: str, language_code: str | None
) -> Volunteer | None:
    """Return the volunteer, up to date with their Telegram profile, or None if they have not joined."""
    with campaign.read() as connection:
        if (known := volunteers.by_telegram_id(connection, telegram_id)) is None:
            return None
    name, language = following_profile(known, first_name, language_code)
    if (name, language) != (known.name, known.language):
        _change(campaign, known, name=name, language=language)
    return replace(known, name=name, language=language)


def join_from_browser(campaign: Campaign, name: str, *, may_add: bool = True) -> tuple[int | None, bool]:
    """Return the id of the volunteer of that name, if there is one, and whether they were added just now."""
    with campaign.write(VISITOR, Action.JOIN) as connection:
        known = volunteers.id_of_browser_name(connection, name_key(name))
        if known is not None or not may_add:
            return known, False
        added = volunteers.add_from_browser(connection, name, name_key(name))
    return added, added is not None


def take_over_browser(campaign: Campaign, own_ids: list[int]) -> None:
    """A browser's names are one person, so none of them gets a crop that another has answered or holds."""
    if len(own_ids) > 1:
        with campaign.write(VISITOR, Action.JOIN) as connection:
            volunteers.join_as_one_person(connection, own_ids)
            for volunteer_id in own_ids:
                tasks.release(connection, volunteer_id)


def choose_name(campaign: Campaign, volunteer: Volunteer, wanted: str) -> str:
    """Return the name as it will be shown. If nothing is left of it, nothing changes."""
    if name := display_name(wanted):
        _change(campaign, volunteer, name=name, name_is_chosen=True)
    return name


def choose_language(campaign: Campaign, volunteer: Volunteer, code: str) -> None:
    _change(campaign, volunteer, language=code, language_is_chosen=True)


def set_practice_left(campaign: Campaign, volunteer: Volunteer, words: int) -> None:
    _change(campaign, volunteer, practice_left=words)


def forget_volunteer(campaign: Campaign, volunteer: Volunteer) -> None:
    with campaign.write(volunteer, Action.OWN_ACCOUNT) as connection:
        drop_maintainer(connection, volunteer.telegram_id or 0)
        volunteers.forget(connection, volunteer)
    campaign.refresh()


def _change(campaign: Campaign, volunteer: Volunteer, **values: object) -> None:
    with campaign.write(volunteer, Action.OWN_ACCOUNT) as connection:
        volunteers.change(connection, volunteer.id, **values)
