"""Where Procrastinate keeps its queues, and how it gets there."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version
from typing import Any

import psycopg
from procrastinate import PsycopgConnector
from procrastinate.schema import SchemaManager
from psycopg_pool import AsyncConnectionPool
from sqlalchemy import Connection, Engine, text

from jazu.errors import JazuError
from jazu.messages import Message
from jazu.store.settings import setting, store_setting

SCHEMA = "jazu_jobs"
_VERSION, _PLACE = "job queue version", "job queue schema"
_DROPPING = r"""
    SELECT format('DROP TABLE %s CASCADE', oid::regclass) FROM pg_class
        WHERE relnamespace = to_regnamespace(:schema) AND relkind = 'r' AND relname LIKE 'procrastinate\_%'
    UNION ALL SELECT format('DROP FUNCTION IF EXISTS %s.%I CASCADE', pronamespace::regnamespace, proname) FROM pg_proc
        WHERE pronamespace = to_regnamespace(:schema) AND proname LIKE 'procrastinate\_%'
    UNION ALL SELECT format('DROP TYPE IF EXISTS %s CASCADE', oid::regtype) FROM pg_type
        WHERE typnamespace = to_regnamespace(:schema) AND typname LIKE 'procrastinate\_%'"""


def usable_schema(connection: Connection) -> str:
    """Their own, or that of jazu's tables for a role that may create no other."""
    may_have_own = """SELECT coalesce(has_schema_privilege(to_regnamespace(:schema), 'CREATE'),
        has_database_privilege(current_database(), 'CREATE'))"""
    if connection.scalar(text(may_have_own), {"schema": SCHEMA}):
        return SCHEMA
    schema = str(connection.scalar(text("SELECT quote_ident(current_schema())")))
    if _has_queues(connection, schema) and setting(connection, _PLACE) != schema:
        raise JazuError(Message("database.no_job_schema", own=SCHEMA, other=schema))
    return schema


def ensure_queues(connection: Connection) -> str:
    """They hold nothing that cannot be derived again, so another Procrastinate version simply gets new ones."""
    connection.execute(text("SELECT pg_advisory_xact_lock(hashtext('jazu jobs'))"))
    schema = usable_schema(connection)
    store_setting(connection, _PLACE, schema)
    if store_setting(connection, _VERSION, version("procrastinate")) or not _has_queues(connection, schema):
        if not connection.scalar(text("SELECT to_regnamespace(:schema)"), {"schema": schema}):
            connection.execute(text(f"CREATE SCHEMA {SCHEMA}"))
        connection.execute(text("SELECT set_config('search_path', :schema, true)"), {"schema": schema})
        cursor = connection.connection.cursor()
        for statement in connection.scalars(text(_DROPPING), {"schema": schema}).all():
            cursor.execute(statement)
        cursor.execute(SchemaManager.get_schema())
    return schema


def connector_for(engine: Engine, schema: str) -> PsycopgConnector:
    """It sets nothing that outlasts a transaction, so a pooler may stand in between."""

    class Pool(AsyncConnectionPool[psycopg.AsyncConnection[Any]]):
        @asynccontextmanager
        async def connection(self, timeout: float | None = None) -> AsyncIterator[psycopg.AsyncConnection[Any]]:
            async with super().connection(timeout) as connection:
                await connection.execute("SELECT set_config('search_path', %s, true)", [schema])
                yield connection

    _, arguments = engine.dialect.create_connect_args(engine.url)
    options = {**arguments, "prepare_threshold": None, "client_encoding": "utf8"}
    return PsycopgConnector(pool_factory=Pool, kwargs=options, min_size=1, max_size=3, timeout=5)


def _has_queues(connection: Connection, schema: str) -> bool:
    query = "SELECT count(*) FROM pg_class WHERE relnamespace = to_regnamespace(:schema) AND relname = :table"
    return bool(connection.scalar(text(query), {"schema": schema, "table": "procrastinate_jobs"}))
