"""Uploaded files, from their arrival until they are cut."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import Any

from sqlalchemy import Connection, Engine, Row, delete, insert, select, text, update

from jazu.store.tables import upload_files, uploads

MAX_UPLOAD_MB = 200
MAX_NAME_CHARACTERS = 200
_LOCK = "hashtext('jazu uploads'), CAST(:id AS int)"


@dataclass(frozen=True)
class Upload:
    id: int
    name: str
    attempts: int
    hold: bool
    left_out: list[list[float]]
    data: bytes


def add_upload(connection: Connection, name: str, data: bytes, left_out: Sequence[Sequence[float]], hold: bool) -> int:
    name = "".join(filter(str.isprintable, PureWindowsPath(name).name))[-MAX_NAME_CHARACTERS:] or "scan"
    adding = insert(uploads).values(name=name, left_out=left_out, hold=hold).returning(uploads.c.id)
    upload_id = connection.execute(adding).scalar_one()
    connection.execute(insert(upload_files).values(upload_id=upload_id, data=data))
    return int(upload_id)


def waiting(connection: Connection) -> list[int]:
    return list(connection.scalars(select(upload_files.c.upload_id).order_by(upload_files.c.upload_id)))


def claim_each(engine: Engine) -> Iterator[Upload]:
    """A claim is a lock of this session, so it ends when the worker does."""
    claiming = text("""UPDATE uploads SET attempts = attempts + 1 FROM upload_files WHERE id = :id AND upload_id = id
        RETURNING id, name, attempts, hold, left_out, data""")
    with engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        for upload_id in waiting(connection):
            if connection.scalar(text(f"SELECT pg_try_advisory_lock({_LOCK})"), {"id": upload_id}):
                if row := connection.execute(claiming, {"id": upload_id}).first():
                    yield Upload(**row._asdict())
                connection.execute(text(f"SELECT pg_advisory_unlock({_LOCK})"), {"id": upload_id})


def finish(engine: Engine, upload_id: int, new_pages: int, problem: str | None, *, failed: bool) -> None:
    outcome = {"state": "failed" if failed else "done", "new_pages": new_pages, "problem": problem}
    with engine.begin() as connection:
        connection.execute(update(uploads).where(uploads.c.id == upload_id).values(outcome))
        connection.execute(delete(upload_files).where(upload_files.c.upload_id == upload_id))


def newest(connection: Connection, most: int, state: str | None = None) -> Sequence[Row[Any]]:
    query = select(uploads).order_by(uploads.c.id.desc()).limit(most)
    return connection.execute(query.where(uploads.c.state == state) if state else query).all()


def by_ids(connection: Connection, upload_ids: Sequence[int]) -> Sequence[Row[Any]]:
    return connection.execute(select(uploads).where(uploads.c.id.in_(upload_ids))).all()
