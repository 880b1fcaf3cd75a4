"""Alembic migrations. A released one is never edited."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, func, select

from jazu.errors import JazuError

VERSION_TABLE = "jazu_version"
_MIGRATION_LOCK = 0x6A617A75  # "jazu"


def _config(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    return config


def revisions() -> list[str]:
    """Newest first."""
    return [script.revision for script in ScriptDirectory.from_config(_config()).walk_revisions()]


def current_revision(connection: Connection) -> str | None:
    return MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE}).get_current_revision()


def migrate(connection: Connection, revision: str = "head") -> None:
    """Upgrade inside the caller's transaction. Commands that start together take turns."""
    connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
    if current_revision(connection) not in (None, *revisions()):
        raise JazuError("This database was written by a newer jazu; upgrade jazu to open it.")
    command.upgrade(_config(connection), revision)
