"""Volunteers joining, changing their own settings, and being forgotten."""

from jazu.core.volunteers.volunteer import Volunteer, display_name, following_profile, name_key
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.setup import remove_maintainer
from jazu.store.postgres.trips import quick_connection
from jazu.store.tasks import tasks
from jazu.store.volunteers import volunteers
from jazu.store.volunteers.volunteers import by_id, by_telegram_id


def volunteer_by_id(campaign: Campaign, volunteer_id: int) -> Volunteer | None:
    with campaign.reading() as connection:
        return by_id(connection, volunteer_id)


def join_from_telegram(campaign: Campaign, telegram_id: int, first_name: str) -> None:
    with campaign.engine.begin() as connection:
        volunteers.add_from_telegram(connection, telegram_id, display_name(first_name))


def follow_profile(
    campaign: Campaign, telegram_id: int, first_name: str, language_code: str | None
) -> Volunteer | None:
    """Return the volunteer, up to date with their Telegram profile, or None if they have not joined."""
    with quick_connection(campaign.engine) as connection:
        if (known := by_telegram_id(connection, telegram_id)) is None:
            return None
        name, language = following_profile(known, first_name, language_code)
        if (name, language) == (known.name, known.language):
            return known
        volunteers.change(connection, known.id, name=name, language=language)
        return by_id(connection, known.id)


def join_from_browser(campaign: Campaign, name: str, *, may_add: bool = True) -> tuple[int | None, bool]:
    """Return the id of the volunteer of that name, if there is one, and whether they were added just now."""
    with campaign.engine.begin() as connection:
        known = volunteers.id_of_browser_name(connection, name_key(name))
        if known is not None or not may_add:
            return known, False
        added = volunteers.add_from_browser(connection, name, name_key(name))
    return added, added is not None


def take_over_browser(campaign: Campaign, own_ids: list[int]) -> None:
    """A browser's names are one person, so none of them gets a crop that another has answered or holds."""
    with campaign.engine.begin() as connection:
        if len(own_ids) > 1:
            volunteers.join_as_one_person(connection, own_ids)
            for volunteer_id in own_ids:
                tasks.release(connection, volunteer_id)


def choose_name(campaign: Campaign, volunteer_id: int, wanted: str) -> str:
    """Return the name as it will be shown. If nothing is left of it, nothing changes."""
    if name := display_name(wanted):
        _change(campaign, volunteer_id, name=name, name_is_chosen=True)
    return name


def choose_language(campaign: Campaign, volunteer_id: int, code: str) -> None:
    _change(campaign, volunteer_id, language=code, language_is_chosen=True)


def set_practice_left(campaign: Campaign, volunteer_id: int, words: int) -> None:
    _change(campaign, volunteer_id, practice_left=words)


def forget_volunteer(campaign: Campaign, volunteer: Volunteer) -> None:
    remove_maintainer(campaign, volunteer.telegram_id or 0)
    with campaign.engine.begin() as connection:
        volunteers.forget(connection, volunteer)


def _change(campaign: Campaign, volunteer_id: int, **values: object) -> None:
    with campaign.engine.begin() as connection:
        volunteers.change(connection, volunteer_id, **values)
