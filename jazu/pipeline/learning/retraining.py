"""Trains a candidate whenever the accepted labels have grown enough."""

from contextlib import suppress
from importlib.util import find_spec

from sqlalchemy import Connection

from jazu.core.model_promotion import labels_for_next_training
from jazu.errors import JazuError
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.learning.models import labels_in, offer_model, with_images
from jazu.store.queries import progress
from jazu.store.settings import drop_setting, setting, store_setting

_TRAINED_AT, _ASKED_FOR = "trained at labels", "training asked for"


def can_train() -> bool:
    return all(find_spec(name) for name in ("tensorflow", "tf2onnx"))


def next_training_at(connection: Connection) -> int:
    """In accepted labels."""
    if setting(connection, _ASKED_FOR):
        return 0
    return labels_for_next_training(int(setting(connection, _TRAINED_AT) or 0))


def ask_for_training(campaign: Campaign) -> None:
    with campaign.engine.begin() as connection:
        store_setting(connection, _ASKED_FOR, "yes")


def is_training_due(campaign: Campaign) -> bool:
    with campaign.engine.connect() as connection:
        return progress.campaign_progress(connection).accepted >= next_training_at(connection)


def training_note(connection: Connection, minutes: float) -> str:
    if not can_train():
        return (
            "nothing is trained here, as the `train` extra is not installed; add it, or run `jazu worker` where it is"
        )
    if not minutes:
        return "off, as JAZU_TRAINING_MINUTES is 0"
    if progress.campaign_progress(connection).accepted >= (due_at := next_training_at(connection)):
        return "due; `jazu run` or `jazu worker` does it in the background"
    return f"next at {due_at} accepted labels"


def train_candidate(campaign: Campaign, minutes: float) -> str | None:
    """Return a sentence on the outcome, or None if another worker was quicker."""
    if not is_training_due(campaign):
        return None
    from jazu.recognizer.training.trainer import LabelTooLong, Trainer

    with campaign.engine.connect() as connection:
        accepted = progress.campaign_progress(connection).accepted
    trainer = Trainer("crnn")
    for image, label in with_images(campaign, labels_in(campaign, "train")):
        with suppress(LabelTooLong):
            trainer.add(image.pixels(), label, image.fingerprint)
    offer = offer_model(campaign, trainer.train(60 * minutes, lambda done, loss: None)) if len(trainer) else None
    with campaign.engine.begin() as connection:
        store_setting(connection, _TRAINED_AT, str(accepted))
        drop_setting(connection, _ASKED_FOR)
    if offer is None:
        raise JazuError("There are no accepted labels in the training split yet.")
    return str(offer)
