"""The project's recognizers, and which one is in use."""

import hashlib
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from sqlalchemy import Connection, Executable, func, insert, select, text, update

from jazu.core.models.proof import FIRST_TRUST, Proof
from jazu.store.tables import model_files, models

_KEPT = select(models).join(model_files)
_IN_USE = _KEPT.where(models.c.chosen_at.is_not(None)).order_by(models.c.chosen_at.desc()).limit(1)
MODELS_KEPT = 5  # of the newest, and of those last in use


class ModelOrigin(StrEnum):
    STARTER = "starter"
    TRAINED = "trained"
    ADDED = "added"


@dataclass(frozen=True)
class StoredModel:
    id: int
    architecture: str
    origin: str
    training_crops: int = 0
    validation_cer: float | None = None
    proof: Proof = field(default=Proof(0, 1.0))
    proved_at_labels: int = 0  # how many labels the project had then
    read_up_to: int = field(default=0, compare=False)  # it changes all the time, and the model does not
    created_at: datetime = datetime.min
    unlabelled_crops: int = 0
    wordlike_share: float | None = None
    refusal: str | None = None  # by the check without labels


def model_in_use(connection: Connection) -> StoredModel | None:
    return next(iter(_stored(connection, _IN_USE)), None)


def last_two_in_use(connection: Connection) -> list[StoredModel]:
    return _stored(connection, _IN_USE.limit(2))


def all_models(connection: Connection) -> list[StoredModel]:
    return _stored(connection, _KEPT.order_by(models.c.id))


def model_bytes(connection: Connection, model_id: int) -> bytes:
    return bytes(connection.execute(select(model_files.c.data).where(model_files.c.model_id == model_id)).scalar_one())


def has_starter(connection: Connection, data: bytes) -> bool:
    query = select(func.sha256(model_files.c.data)).join(models).where(models.c.origin == ModelOrigin.STARTER)
    return hashlib.sha256(data).digest() in map(bytes, connection.scalars(query))


def _stored(connection: Connection, query: Executable) -> list[StoredModel]:
    return [
        StoredModel(
            id=row.id,
            architecture=row.architecture,
            origin=row.origin,
            training_crops=row.training_crops,
            validation_cer=row.validation_cer,
            proof=Proof(row.proof_labels, row.proof_cer, FIRST_TRUST if row.trust is None else row.trust),
            proved_at_labels=0 if row.trust is None else row.proved_at_labels,  # an earlier release measured none
            read_up_to=row.read_up_to,
            created_at=row.created_at,
            unlabelled_crops=row.unlabelled_crops,
            wordlike_share=row.wordlike_share,
            refusal=row.refusal,
        )
        for row in connection.execute(query)
    ]


def add_model(connection: Connection, data: bytes, architecture: str, origin: ModelOrigin, training_crops: int) -> int:
    adding = insert(models).values(architecture=architecture, origin=origin, training_crops=training_crops)
    model_id = connection.execute(adding.returning(models.c.id)).scalar_one()
    connection.execute(insert(model_files).values(model_id=model_id, data=data))
    return int(model_id)


def lock_models(connection: Connection) -> None:
    connection.execute(text("SELECT pg_advisory_xact_lock(hashtext('jazu models'))"))


def choose_model(connection: Connection, model_id: int) -> None:
    change_model(connection, model_id, chosen_at=func.clock_timestamp(), read_up_to=0)


def change_model(connection: Connection, model_id: int, **values: object) -> None:
    connection.execute(update(models).where(models.c.id == model_id).values(**values))


def drop_old_files(connection: Connection) -> None:
    """Of models that were trained here. Their rows stay, as answers name them."""
    dropping = text("""
        DELETE FROM model_files USING models WHERE id = model_id AND origin = 'trained'
            AND id NOT IN (SELECT id FROM models WHERE origin = 'trained' ORDER BY id DESC LIMIT :most)
            AND id NOT IN (SELECT id FROM models WHERE chosen_at IS NOT NULL ORDER BY chosen_at DESC LIMIT :most)""")
    connection.execute(dropping, {"most": MODELS_KEPT})
