"""Connections for the work of every answer, which spare trips to the server: each costs as much as a statement.

The driver would spend a trip on BEGIN and one on COMMIT. Here they travel with other statements.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import psycopg2
from psycopg2.extensions import TRANSACTION_STATUS_IDLE
from sqlalchemy import Connection, Engine

from jazu.store.postgres.prepared import PUT_OFF, Prepared, later, together

_BEGIN, _COMMIT = (Prepared(word, is_planned=False) for word in ("BEGIN", "COMMIT"))


@contextmanager
def quick_connection(engine: Engine) -> Iterator[Connection]:
    """Each trip is a transaction of its own. It suits reading, and writing that takes a single trip."""
    with engine.connect() as connection:
        driver: Any = connection.connection.dbapi_connection
        info = connection.info
        driver.autocommit, info[PUT_OFF] = True, []
        try:
            yield connection
            together(connection, [])
        finally:
            info.pop(PUT_OFF, None)
            if not connection.invalidated:
                _hand_back(connection, driver)


@contextmanager
def quick_transaction(engine: Engine) -> Iterator[Connection]:
    """Commits at the end, and rolls back on an error. It cannot stream rows."""
    with quick_connection(engine) as connection:
        later(connection, [_BEGIN()])
        yield connection
        driver: Any = connection.connection.dbapi_connection
        if connection.info[PUT_OFF] or driver.info.transaction_status != TRANSACTION_STATUS_IDLE:
            end_transaction(connection)


def end_transaction(connection: Connection) -> None:
    """Commit a quick transaction before the next statement, and in the same trip."""
    later(connection, [_COMMIT()])


def send_what_was_put_off(connection: Connection, *_: object) -> None:
    """Before any statement of SQLAlchemy's."""
    together(connection, [])


def _hand_back(connection: Connection, driver: Any) -> None:
    """The driver does not know of a transaction that it did not begin, so the pool would leave it open."""
    try:
        if driver.info.transaction_status != TRANSACTION_STATUS_IDLE:
            driver.cursor().execute("ROLLBACK")
        driver.autocommit = False
    except BaseException as error:
        connection.invalidate(error)
        if not isinstance(error, psycopg2.Error):
            raise
