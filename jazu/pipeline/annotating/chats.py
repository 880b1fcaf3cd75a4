"""What the project remembers of its Telegram bot, and of the bot's messages."""

from contextlib import suppress

from sqlalchemy.exc import DBAPIError

from jazu.core.assignments import Assignment
from jazu.pipeline.campaign import Campaign
from jazu.store import chats
from jazu.store.queries.choices import BOT_NAME
from jazu.store.settings import drop_setting, setting, store_setting
from jazu.store.trips import quick_connection, quick_transaction


def adopt_bot(campaign: Campaign, bot_id: int, username: str) -> None:
    """Message ids and file ids mean something to one bot only."""
    with campaign.engine.begin() as connection:
        store_setting(connection, BOT_NAME, username)
        if store_setting(connection, "telegram bot", str(bot_id)):
            chats.forget_telegram_ids(connection)


def own_webhook(campaign: Campaign) -> str | None:
    """The one that this project has set, if any."""
    with campaign.engine.connect() as connection:
        return setting(connection, "webhook")


def remember_webhook(campaign: Campaign, url: str | None) -> None:
    with campaign.engine.begin() as connection:
        if url:
            store_setting(connection, "webhook", url)
        else:
            drop_setting(connection, "webhook")


def mark_shown(
    campaign: Campaign, volunteer_id: int, shown: Assignment, message_id: int, new_file_id: str | None = None
) -> None:
    with quick_connection(campaign.engine) as connection:
        chats.mark_shown(connection, volunteer_id, shown, message_id, new_file_id)


def take_turn(campaign: Campaign, chat_id: int, gap: float, chat_gap: float) -> tuple[bool, float]:
    """All of a campaign's processes share Telegram's limits. With the database away, each keeps to them by itself."""
    with suppress(DBAPIError), quick_transaction(campaign.engine) as connection:
        return chats.take_turn(connection, chat_id, gap, chat_gap)
    return True, 0.0
