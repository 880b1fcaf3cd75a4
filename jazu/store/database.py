"""Connects to PostgreSQL, and creates and migrates the database where needed."""

from contextlib import suppress

from sqlalchemy import URL, Engine, NullPool, create_engine, make_url, text
from sqlalchemy.exc import ArgumentError, DBAPIError, OperationalError

from jazu.errors import JazuError
from jazu.migrations import migrate

CONNECT_TIMEOUT_SECONDS = 10


def parse_url(address: str) -> URL:
    try:
        url = make_url(address.strip())
    except (ArgumentError, ValueError):
        url = None
    # An unescaped @ in a password leaves the rest of it in the host, from where errors would print it.
    if url is None or url.get_backend_name() not in ("postgres", "postgresql") or "@" in (url.host or ""):
        raise JazuError(
            "JAZU_DATABASE_URL must look like postgresql://user:password@host:5432/name; write @ in a password as %40."
        )
    return url.set(drivername="postgresql+psycopg2")


def connect(url: URL) -> Engine:
    """Return an engine on the database, which is created if the server lacks it."""
    engine = create_engine(
        url,
        pool_pre_ping=True,
        hide_parameters=True,
        connect_args={"connect_timeout": CONNECT_TIMEOUT_SECONDS, "client_encoding": "utf8"},
    )
    try:
        engine.connect().close()
    except OperationalError:
        _create_if_missing(url)
    with engine.connect() as connection:
        encoding = connection.scalar(text("SHOW server_encoding"))
    if encoding not in ("UTF8", "SQL_ASCII"):
        engine.dispose()
        raise JazuError(f"The database {url.database} is in {encoding}; jazu needs one created with ENCODING 'UTF8'.")
    return engine


def open_database(url: URL) -> Engine:
    engine = connect(url)
    try:
        with engine.begin() as connection:
            migrate(connection)
    except BaseException:
        engine.dispose()
        raise
    return engine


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
    return f"The database cannot be used: {cause.rstrip('.')}."
