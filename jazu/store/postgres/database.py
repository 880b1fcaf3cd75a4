"""Connects to PostgreSQL, and creates and migrates the database where needed."""

import math
import select
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psycopg2
from sqlalchemy import URL, Connection, Engine, NullPool, create_engine, event, make_url, text
from sqlalchemy.exc import ArgumentError, DBAPIError, DisconnectionError, OperationalError

from jazu.errors import JazuError
from jazu.messages import Message
from jazu.migrations import current_revision, lock_for_migrating, migrate, revisions
from jazu.store.postgres.prepared import IS_POOLED

CONNECT_TIMEOUT_SECONDS = 10
TRUSTED_SECONDS = 5
# Without these, a server that vanished would leave a query waiting for hours.
_KEEPALIVE = {"keepalives_idle": 30, "keepalives_interval": 10, "keepalives_count": 3, "tcp_user_timeout": 60_000}


def parse_url(address: str) -> URL:
    try:
        url = make_url(address.strip())
    except (ArgumentError, ValueError):
        url = None
    # An unescaped @ in a password leaves the rest of it in the host, from where errors would print it.
    if url is None or url.get_backend_name() not in ("postgres", "postgresql") or "@" in (url.host or ""):
        raise JazuError(Message("database.bad_url"))
    return url.set(drivername="postgresql+psycopg2")


def connect(url: URL) -> Engine:
    """Return an engine on the database, which is created if the server lacks it."""
    engine = create_engine(
        url,
        pool_use_lifo=True,
        hide_parameters=True,
        connect_args={"connect_timeout": CONNECT_TIMEOUT_SECONDS, "client_encoding": "utf8", **_KEEPALIVE},
    )
    event.listen(engine, "connect", _note_pooler)
    event.listen(engine, "checkout", _refuse_if_ended)
    try:
        engine.connect().close()
    except OperationalError:
        _create_if_missing(url)
    with engine.connect() as connection:
        encoding = connection.scalar(text("SHOW server_encoding"))
    if encoding not in ("UTF8", "SQL_ASCII"):
        engine.dispose()
        raise JazuError(Message("database.bad_encoding", name=url.database, encoding=encoding))
    return engine


def open_database(url: URL, before_migrating: Callable[[Engine, str], None] | None = None) -> Engine:
    """`before_migrating` gets the revision of a database that an earlier release made."""
    engine = connect(url)
    try:
        with engine.begin() as connection:
            if current_revision(connection) != revisions()[0]:
                old = lock_for_migrating(connection)
                if before_migrating and old not in (None, revisions()[0]):
                    before_migrating(engine, str(old))
                migrate(connection)
    except BaseException:
        engine.dispose()
        raise
    return engine


def hold_open(connection: Connection) -> None:
    """For locks that must end with this process. A pooler would hand a session's lock on, but not a transaction's."""
    connection.execute(text("SET LOCAL idle_in_transaction_session_timeout = 0"))


def _note_pooler(connection: Any, record: Any) -> None:
    """A pooler such as PgBouncer greets its client with a process id of its own making."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_backend_pid()")
        record.info[IS_POOLED] = cursor.fetchone()[0] != connection.info.backend_pid
    connection.rollback()


def _refuse_if_ended(connection: Any, record: Any, _: object) -> None:
    """An idle connection has something to read only if the server has ended it, which saves asking each time.

    A router may forget a connection in silence, so one that has lain for a while is asked all the same.
    """
    now, used_at = time.monotonic(), record.info.get("used at", math.inf)
    record.info["used at"] = now
    try:
        watch = select.poll()
        watch.register(connection, select.POLLIN)
        if watch.poll(0) or now - used_at > TRUSTED_SECONDS:
            connection.cursor().execute("SELECT 1")
            connection.rollback()
    except psycopg2.Error as error:
        raise DisconnectionError from error


def _create_if_missing(url: URL) -> None:
    server = create_engine(
        url.set(database="postgres"),
        isolation_level="AUTOCOMMIT",
        poolclass=NullPool,
        connect_args={"connect_timeout": CONNECT_TIMEOUT_SECONDS},
    )
    # If this fails, the caller's next attempt to connect says why, or finds that another command was quicker.
    with suppress(DBAPIError), server.connect() as connection:
        name = server.dialect.identifier_preparer.quote_identifier(url.database or url.username or "")
        connection.exec_driver_sql(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0", ())


def explain(error: DBAPIError) -> str:
    """One sentence, free of the statement and its parameters."""
    cause = str(error.orig).strip().partition("\n")[0]
    return Message("database.unusable", cause=cause.rstrip("."))
