"""The schema in which Procrastinate keeps its queues."""

from procrastinate.schema import SchemaManager
from sqlalchemy import Connection, text

SCHEMA = "jazu_jobs"


def lock_schema(connection: Connection) -> None:
    connection.execute(text("SELECT pg_advisory_xact_lock(hashtext('jazu jobs'))"))


def schema_exists(connection: Connection) -> bool:
    return bool(connection.scalar(text(f"SELECT to_regnamespace('{SCHEMA}')")))


def create_schema_anew(connection: Connection) -> None:
    connection.execute(text(f"DROP SCHEMA IF EXISTS {SCHEMA} CASCADE; CREATE SCHEMA {SCHEMA}"))
    connection.execute(text(f"SET LOCAL search_path = {SCHEMA}"))
    connection.connection.cursor().execute(SchemaManager.get_schema())
