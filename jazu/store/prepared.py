"""Statements that run for every answer. Planning them, and SQLAlchemy's results, would cost more than their work."""

import hashlib
import re
from typing import Any

import psycopg2
from psycopg2.extras import NamedTupleCursor
from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

_PARAMETER = re.compile(r"(?<![:\w]):(\w+)")


class Prepared:
    """Takes `:name` parameters, as `text` does, and is prepared once on each connection."""

    def __init__(self, sql: str) -> None:
        names = list(dict.fromkeys(_PARAMETER.findall(sql)))
        self._name = f"jazu_{hashlib.blake2b(sql.encode(), digest_size=8).hexdigest()}"
        self._prepare = f"PREPARE {self._name} AS {_PARAMETER.sub(lambda found: f'${names.index(found[1]) + 1}', sql)}"
        self._execute = f"EXECUTE {self._name} ({', '.join(f'%({name})s' for name in names)})"

    def run(self, connection: Connection, /, **values: object) -> list[Any]:
        """Return the rows, as named tuples."""
        if not connection.in_transaction():
            connection.begin()
        pooled = connection.connection
        try:
            cursor = pooled.cursor(cursor_factory=NamedTupleCursor)
            if self._name not in pooled.info:
                cursor.execute(self._prepare)
                pooled.info[self._name] = True
            cursor.execute(self._execute, values)
            return list(cursor.fetchall()) if cursor.description is not None else []
        except psycopg2.Error as error:
            if is_lost := bool(pooled.closed):
                connection.invalidate(error)
            kind = psycopg2.OperationalError(str(error)) if is_lost else error
            raise DBAPIError.instance(self._name, None, kind, psycopg2.Error, connection_invalidated=is_lost) from error

    def first(self, connection: Connection, /, **values: object) -> Any:
        return next(iter(self.run(connection, **values)), None)

    def scalar(self, connection: Connection, /, **values: object) -> Any:
        return row[0] if (row := self.first(connection, **values)) else None
