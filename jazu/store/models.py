"""Stores recognizers, and which one is in use."""

from sqlalchemy import Connection, func, insert, text, update

from jazu.errors import JazuError
from jazu.store.queries.models import Origin, all_models, last_two_in_use
from jazu.store.tables import model_files, models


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
    newest_two = last_two_in_use(connection)
    if len(newest_two) < 2:
        raise JazuError("No other model was in use before this one.")
    change_model(connection, newest_two[0].id, chosen_at=None)
    choose_model(connection, newest_two[1].id)
    return newest_two[1].id


def change_model(connection: Connection, model_id: int, **values: object) -> None:
    connection.execute(update(models).where(models.c.id == model_id).values(**values))
