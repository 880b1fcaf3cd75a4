"""Statements that run for every answer. Planning them each time would cost more than their work."""

import hashlib
import re
from typing import Any

from sqlalchemy import Connection, CursorResult, text

IS_POOLED = "is pooled"  # a key of a connection's `info`
_PARAMETER = re.compile(r"(?<![:\w]):(\w+)")


class Prepared:
    """Takes `:name` parameters, as `text` does, and is prepared once on each connection.

    Behind a pooler it is not, as the next transaction may run on another of the server's connections.
    """

    def __init__(self, sql: str) -> None:
        names = list(dict.fromkeys(_PARAMETER.findall(sql)))
        self._name = f"jazu_{hashlib.blake2b(sql.encode(), digest_size=8).hexdigest()}"
        self._prepare = f"PREPARE {self._name} AS {_PARAMETER.sub(lambda found: f'${names.index(found[1]) + 1}', sql)}"
        self._execute = f"EXECUTE {self._name}" + f" ({', '.join(f'%({name})s' for name in names)})" * bool(names)
        self._plain = text(sql)

    def run(self, connection: Connection, /, **values: object) -> CursorResult[Any]:
        if connection.info[IS_POOLED]:
            return connection.execute(self._plain, values)
        if self._name not in connection.info:
            connection.exec_driver_sql(self._prepare.replace("%", "%%"), {})
            connection.info[self._name] = True
        return connection.exec_driver_sql(self._execute, values)
