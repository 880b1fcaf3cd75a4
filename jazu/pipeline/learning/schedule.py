"""When the next training is due, and what the trainer is doing just now."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from typing import Literal

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from jazu.core.actors import JAZU, Action, Actor
from jazu.core.models.promotion import crops_for_next_training, labels_for_next_training
from jazu.pipeline.campaign import Campaign
from jazu.store.consensus import progress
from jazu.store.consensus.progress import Progress
from jazu.store.settings import setting, store_setting

# An ingest that is under way would start a training on its first page alone.
QUIET_SECONDS = 10
_TRAINED_AT_LABELS, _TRAINED_AT_CROPS, _ASKED_FOR = "trained at labels", "trained at crops", "training asked for"

REPORT_SECONDS = 3
# A process that is killed cannot take its report back.
STALE_AFTER_SECONDS = 90
_ACTIVITY = "training activity"


@dataclass(frozen=True)
class NextTraining:
    """Whichever count is reached first."""

    labels: int
    crops: int

    def is_reached(self, counts: Progress) -> bool:
        return counts.accepted >= self.labels or counts.crops >= self.crops


def next_training(connection: Connection) -> NextTraining:
    if setting(connection, _ASKED_FOR):
        return NextTraining(0, 0)
    labels, crops = (int(setting(connection, name) or 0) for name in (_TRAINED_AT_LABELS, _TRAINED_AT_CROPS))
    return NextTraining(labels_for_next_training(labels), crops_for_next_training(crops))


def is_training_due(campaign: Campaign) -> bool:
    with campaign.read() as connection:
        due_at, counts = next_training(connection), progress.campaign_progress(connection)
        if counts.accepted >= due_at.labels:
            return True
        return counts.crops >= due_at.crops and progress.seconds_since_newest_crop(connection) >= QUIET_SECONDS


def ask_for_training(campaign: Campaign, actor: Actor) -> None:
    with campaign.write(actor, Action.CHANGE_MODELS) as connection:
        store_setting(connection, _ASKED_FOR, "yes")


def ask_for_training_on_crops(connection: Connection) -> None:
    """As soon as there are any, however few of them are new."""
    store_setting(connection, _TRAINED_AT_CROPS, None)


def record_training(connection: Connection, counts: Progress) -> None:
    """`counts` are those from before the training."""
    store_setting(connection, _TRAINED_AT_LABELS, str(counts.accepted))
    store_setting(connection, _TRAINED_AT_CROPS, str(counts.crops))
    store_setting(connection, _ASKED_FOR, None)


@dataclass(frozen=True)
class Activity:
    stage: Literal["installing", "learning"]
    labels: int = 0
    unlabelled: int = 0
    done: float = 0.0


def current_activity(connection: Connection) -> Activity | None:
    reported_at, fields = json.loads(setting(connection, _ACTIVITY) or "[0, {}]")
    return Activity(**fields) if time.time() - reported_at < STALE_AFTER_SECONDS else None


@contextmanager
def reporting(campaign: Campaign, activity: Activity) -> Iterator[Callable[[float], None]]:
    """Yield a function to call often with the share that is done. A lost report is no reason to stop the work."""
    reported_at = 0.0

    def report(done: float) -> None:
        nonlocal reported_at
        if time.time() - reported_at >= REPORT_SECONDS:
            reported_at = time.time()
            with suppress(DBAPIError), campaign.write(JAZU, Action.UPKEEP) as connection:
                store_setting(connection, _ACTIVITY, json.dumps([reported_at, asdict(replace(activity, done=done))]))

    try:
        yield report
    finally:
        with suppress(DBAPIError), campaign.write(JAZU, Action.UPKEEP) as connection:
            store_setting(connection, _ACTIVITY, None)
