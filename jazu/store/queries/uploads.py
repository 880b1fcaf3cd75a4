"""How far the uploaded files have come."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, select

from jazu.store.tables import upload_files, uploads


def waiting(connection: Connection) -> list[int]:
    return list(connection.scalars(select(upload_files.c.upload_id).order_by(upload_files.c.upload_id)))


def newest(connection: Connection, most: int, state: str | None = None) -> Sequence[Row[Any]]:
    query = select(uploads).order_by(uploads.c.id.desc()).limit(most)
    return connection.execute(query.where(uploads.c.state == state) if state else query).all()


def by_ids(connection: Connection, upload_ids: Sequence[int]) -> Sequence[Row[Any]]:
    return connection.execute(select(uploads).where(uploads.c.id.in_(upload_ids))).all()
