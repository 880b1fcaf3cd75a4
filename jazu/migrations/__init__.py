"""Alembic migrations. A released one is never edited, and its file is named after its revision."""

from pathlib import Path

from sqlalchemy import Connection, func, select, text

from jazu.errors import JazuError
from jazu.messages import Message

VERSION_TABLE = "jazu_version"
_MIGRATION_LOCK = 0x6A617A75  # "jazu"


def revisions() -> list[str]:
    """Newest first. Alembic knows them too, but is slow to import."""
    return sorted((file.name[:4] for file in Path(__file__).with_name("versions").glob("[0-9]*.py")), reverse=True)


def current_revision(connection: Connection) -> str | None:
    # Unlike to_regclass, a query of the catalogue sees what another command has just committed.
    finding = text("SELECT count(*) FROM pg_class WHERE relname = :name AND pg_table_is_visible(oid)")
    exists = connection.scalar(finding, {"name": VERSION_TABLE})
    return connection.scalar(text(f"SELECT version_num FROM {VERSION_TABLE}")) if exists else None


def lock_for_migrating(connection: Connection) -> str | None:
    """Commands that start together take turns. Return the revision."""
    connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
    if (revision := current_revision(connection)) not in (None, *revisions()):
        raise JazuError(Message("database.newer"))
    return revision


def migrate(connection: Connection, revision: str = "head") -> None:
    """Upgrade inside the caller's transaction."""
    from alembic import command
    from alembic.config import Config

    lock_for_migrating(connection)
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    command.upgrade(config, revision)
