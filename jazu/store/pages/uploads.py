"""Uploaded files, from their arrival until they are cut."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, delete, insert, select, text, update

from jazu.messages import to_stored
from jazu.store.postgres.database import hold_open
from jazu.store.tables import upload_files, uploads

_LOCK = "hashtext('jazu uploads'), CAST(:id AS int)"


def waiting(connection: Connection) -> list[int]:
    return list(connection.scalars(select(upload_files.c.upload_id).order_by(upload_files.c.upload_id)))


def newest(connection: Connection, most: int, state: str | None = None) -> Sequence[Row[Any]]:
    query = select(uploads).order_by(uploads.c.id.desc()).limit(most)
    return connection.execute(query.where(uploads.c.state == state) if state else query).all()


def by_ids(connection: Connection, upload_ids: Sequence[int]) -> Sequence[Row[Any]]:
    return connection.execute(select(uploads).where(uploads.c.id.in_(upload_ids))).all()


@dataclass(frozen=True)
class Upload:
    id: int
    name: str
    attempts: int
    hold: bool
    left_out: list[list[float]]
    data: bytes


def add_upload(connection: Connection, name: str, data: bytes, left_out: Sequence[Sequence[float]], hold: bool) -> int:
    adding = insert(uploads).values(name=name, left_out=left_out, hold=hold).returning(uploads.c.id)
    upload_id = connection.execute(adding).scalar_one()
    connection.execute(insert(upload_files).values(upload_id=upload_id, data=data))
    return int(upload_id)


def try_lock(holder: Connection, upload_id: int) -> bool:
    hold_open(holder)
    return bool(holder.scalar(text(f"SELECT pg_try_advisory_xact_lock({_LOCK})"), {"id": upload_id}))


def begin_attempt(connection: Connection, upload_id: int) -> Upload | None:
    """None if the upload is finished."""
    counting = text("""UPDATE uploads SET attempts = attempts + 1 FROM upload_files WHERE id = :id AND upload_id = id
        RETURNING id, name, attempts, hold, left_out, data""")
    row = connection.execute(counting, {"id": upload_id}).first()
    return Upload(**row._asdict()) if row else None


def forgive_attempt(connection: Connection, upload_id: int) -> None:
    connection.execute(update(uploads).where(uploads.c.id == upload_id).values(attempts=uploads.c.attempts - 1))


def finish(connection: Connection, upload_id: int, new_pages: int, problem: str | None, *, failed: bool) -> None:
    outcome = {
        "state": "failed" if failed else "done",
        "new_pages": new_pages,
        "problem": problem and to_stored(problem),
    }
    connection.execute(update(uploads).where(uploads.c.id == upload_id).values(outcome))
    connection.execute(delete(upload_files).where(upload_files.c.upload_id == upload_id))


def release(connection: Connection) -> None:
    """The files that still wait to be cut will not be held."""
    connection.execute(update(uploads).where(uploads.c.state == "waiting", uploads.c.hold).values(hold=False))
