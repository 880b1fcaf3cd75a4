"""Settings, secrets and the console's choices, which every process of a campaign must share."""

import json
from dataclasses import fields
from secrets import token_urlsafe
from typing import Any

from sqlalchemy import Connection, delete, select, text
from sqlalchemy.dialects.postgresql import insert

from jazu.core.choices import Choices
from jazu.store.tables import bot_token, settings, wordings

CHOICE, FIXED = "choice ", "fixed for "  # how their settings' names begin
BOT_NAME = "telegram username"


def setting(connection: Connection, name: str) -> str | None:
    return connection.scalar(select(settings.c.value).where(settings.c.name == name))


def settings_under(connection: Connection, start: str) -> dict[str, str]:
    rows = connection.execute(select(settings).where(settings.c.name.startswith(start)).order_by(settings.c.name))
    return {row.name.removeprefix(start): row.value for row in rows}


def store_setting(connection: Connection, name: str, value: str | None) -> bool:
    """None drops it. Return whether that changed anything."""
    if value is None:
        return connection.execute(delete(settings).where(settings.c.name == name)).rowcount > 0
    storing = insert(settings).values(name=name, value=value)
    storing = storing.on_conflict_do_update(
        index_elements=["name"], set_={"value": value}, where=settings.c.value != value
    )
    return connection.scalar(storing.returning(settings.c.name)) is not None


def setting_or_first(connection: Connection, name: str, value: str) -> str:
    connection.execute(insert(settings).values(name=name, value=value).on_conflict_do_nothing())
    return setting(connection, name) or value


def secret(connection: Connection, name: str) -> str:
    """A migration makes each one, so that reading it changes nothing."""
    return connection.execute(select(settings.c.value).where(settings.c.name == f"secret {name}")).scalar_one()


def renew_secret(connection: Connection, name: str, only_from: str | None = None) -> bool:
    """With `only_from`, for a secret that works once: true for whoever first gives its value."""
    renewing = text("UPDATE settings SET value = :new WHERE name = :name AND value = coalesce(:old, value)")
    return (
        connection.execute(renewing, {"name": f"secret {name}", "new": token_urlsafe(24), "old": only_from}).rowcount
        > 0
    )


def stored_choices(connection: Connection) -> Choices:
    chosen = _json_under(connection, CHOICE)
    known = {field.name: chosen[field.name] for field in fields(Choices) if field.name in chosen}
    return Choices(
        **known, wordings={(row.language, row.key): row.text for row in connection.execute(select(wordings))}
    )


def fixed_elsewhere(connection: Connection) -> dict[str, list[Any]]:
    """Each setting that the bot or a worker was last started with, as [its value, where that was set]."""
    return {name: how for fixed in _json_under(connection, FIXED).values() for name, how in fixed.items()}


def stored_token(connection: Connection) -> str | None:
    return connection.scalar(select(bot_token.c.token))


def bot_name(connection: Connection) -> str | None:
    return setting(connection, BOT_NAME)


def _json_under(connection: Connection, start: str) -> dict[str, Any]:
    return {name: json.loads(value) for name, value in settings_under(connection, start).items()}


def lock_choices(connection: Connection) -> Choices:
    connection.execute(text("SELECT pg_advisory_xact_lock(hashtext('jazu choices'))"))
    return stored_choices(connection)


def store_choices(connection: Connection, old: Choices, new: Choices) -> None:
    """Only what differs, so that a default which nobody has touched can change with a release."""
    for field in fields(Choices):
        if (value := getattr(new, field.name)) != getattr(old, field.name):
            store_setting(connection, CHOICE + field.name, json.dumps(value))


def store_wording(connection: Connection, language: str, key: str, own_text: str | None) -> None:
    connection.execute(delete(wordings).where(wordings.c.language == language, wordings.c.key == key))
    if own_text:
        connection.execute(insert(wordings).values(language=language, key=key, text=own_text))


def store_token(connection: Connection, token: str | None) -> None:
    connection.execute(delete(bot_token))
    if token:
        connection.execute(insert(bot_token).values(token=token))
