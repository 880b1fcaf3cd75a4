"""The project's recognizers."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from sqlalchemy import Connection, Executable, func, insert, select, text, update

from jazu.core.model_trust import Proof
from jazu.errors import JazuError
from jazu.store.tables import model_files, models


class Origin(StrEnum):
    STARTER = "starter"
    TRAINED = "trained"
    ADDED = "added"


@dataclass(frozen=True)
class StoredModel:
    id: int
    architecture: str
    origin: str
    training_crops: int
    validation_cer: float | None
    proof: Proof
    proved_at_labels: int  # how many labels the project had then
    read_up_to: int
    created_at: datetime


_IN_USE = select(models).where(models.c.chosen_at.is_not(None)).order_by(models.c.chosen_at.desc()).limit(1)


def add_model(connection: Connection, data: bytes, architecture: str, origin: Origin, training_crops: int) -> int:
    adding = insert(models).values(architecture=architecture, origin=origin, training_crops=training_crops)
    model_id = connection.execute(adding.returning(models.c.id)).scalar_one()
    connection.execute(insert(model_files).values(model_id=model_id, data=data))
    return int(model_id)


def lock_models(connection: Connection) -> None:
    connection.execute(text("SELECT pg_advisory_xact_lock(hashtext('jazu models'))"))


def choose_model(connection: Connection, model_id: int) -> None:
    if model_id not in [model.id for model in all_models(connection)]:
        raise JazuError(f"The project has no model {model_id}; `jazu models` lists them.")
    change_model(connection, model_id, chosen_at=func.clock_timestamp(), read_up_to=0)


def roll_back(connection: Connection) -> int:
    """Go back to the model that was in use before this one, and return its id."""
    newest_two = _stored(connection, _IN_USE.limit(2))
    if len(newest_two) < 2:
        raise JazuError("No other model was in use before this one.")
    change_model(connection, newest_two[0].id, chosen_at=None)
    choose_model(connection, newest_two[1].id)
    return newest_two[1].id


def model_in_use(connection: Connection) -> StoredModel | None:
    return next(iter(_stored(connection, _IN_USE)), None)


def all_models(connection: Connection) -> list[StoredModel]:
    return _stored(connection, select(models).order_by(models.c.id))


def model_bytes(connection: Connection, model_id: int) -> bytes:
    return bytes(connection.execute(select(model_files.c.data).where(model_files.c.model_id == model_id)).scalar_one())


def change_model(connection: Connection, model_id: int, **values: object) -> None:
    connection.execute(update(models).where(models.c.id == model_id).values(**values))


def _stored(connection: Connection, query: Executable) -> list[StoredModel]:
    return [
        StoredModel(
            id=row.id,
            architecture=row.architecture,
            origin=row.origin,
            training_crops=row.training_crops,
            validation_cer=row.validation_cer,
            proof=Proof(row.proof_labels, row.proof_cer),
            proved_at_labels=row.proved_at_labels,
            read_up_to=row.read_up_to,
            created_at=row.created_at,
        )
        for row in connection.execute(query)
    ]
