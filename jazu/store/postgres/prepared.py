"""Statements that run for every answer. Planning them, and SQLAlchemy's results, would cost more than their work."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from typing import Any

import psycopg2
from psycopg2.extras import NamedTupleCursor
from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

IS_POOLED, PUT_OFF = "is pooled", "put off"  # keys of a connection's `info`
_PARAMETER = re.compile(r"(?<![:\w]):(\w+)")

Call = tuple["Prepared", Mapping[str, object]]


class Prepared:
    """Takes `:name` parameters, as `text` does, and is prepared once on each connection.

    Behind a pooler it is not, as the next transaction may run on another of the server's connections.
    """

    def __init__(self, sql: str, *, is_planned: bool = True) -> None:
        self._is_planned = is_planned
        names = list(dict.fromkeys(_PARAMETER.findall(sql)))
        self._name = f"jazu_{hashlib.blake2b(sql.encode(), digest_size=8).hexdigest()}"
        self._prepare = f"PREPARE {self._name} AS {_PARAMETER.sub(lambda found: f'${names.index(found[1]) + 1}', sql)}"
        self._execute = f"EXECUTE {self._name}" + f" ({', '.join(f'%({name})s' for name in names)})" * bool(names)
        self._plain = _PARAMETER.sub(r"%(\1)s", sql.replace("%", "%%"))

    def __call__(self, /, **values: object) -> Call:
        return self, values

    def run(self, connection: Connection, /, **values: object) -> list[Any]:
        """Return the rows, as named tuples."""
        return together(connection, [(self, values)])

    def first(self, connection: Connection, /, **values: object) -> Any:
        return next(iter(self.run(connection, **values)), None)

    def scalar(self, connection: Connection, /, **values: object) -> Any:
        return row[0] if (row := self.first(connection, **values)) else None

    def text_for(self, cursor: Any, info: dict[Any, Any], values: Mapping[str, object]) -> bytes:
        if info.get(IS_POOLED) or not self._is_planned:
            return cursor.mogrify(self._plain, values)
        if self._name not in info:
            cursor.execute(self._prepare)
            info[self._name] = True
        return cursor.mogrify(self._execute, values)


def later(connection: Connection, calls: Sequence[Call]) -> None:
    """For statements whose rows nobody needs. On a connection from `trips`, they go with the next one."""
    if (put_off := connection.info.get(PUT_OFF)) is None:
        together(connection, calls)
    else:
        put_off += calls


def together(connection: Connection, calls: Sequence[Call]) -> list[Any]:
    """One after another, each with a snapshot of its own, in one trip to the server. Return the last one's rows."""
    if put_off := connection.info.get(PUT_OFF):
        calls = [*put_off, *calls]
        put_off.clear()
    if not calls:
        return []
    if not connection.in_transaction():
        connection.begin()
    pooled = connection.connection
    try:
        cursor = pooled.cursor(cursor_factory=NamedTupleCursor)
        cursor.execute(b";".join(statement.text_for(cursor, pooled.info, values) for statement, values in calls))
        return list(cursor.fetchall()) if cursor.description is not None else []
    except psycopg2.Error as error:
        if is_lost := bool(pooled.closed):
            connection.invalidate(error)
        kind = psycopg2.OperationalError(str(error)) if is_lost else error
        raise DBAPIError.instance("prepared", None, kind, psycopg2.Error, connection_invalidated=is_lost) from error


# For a transaction whose loss in a crash does no harm. Any later commit that does wait takes it to the disk too.
NO_WAIT_FOR_DISK = Prepared("SELECT set_config('synchronous_commit', 'off', true)")
