"""What the trainer is doing just now, where the console and `jazu status` can see it."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from typing import Literal

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from jazu.pipeline.campaign import Campaign
from jazu.store.settings import drop_setting, setting, store_setting

REPORT_SECONDS = 3
# A process that is killed cannot take its report back.
STALE_AFTER_SECONDS = 90
_NAME = "training activity"


@dataclass(frozen=True)
class Activity:
    stage: Literal["installing", "learning"]
    labels: int = 0
    unlabelled: int = 0
    done: float = 0.0


def current_activity(connection: Connection) -> Activity | None:
    reported_at, fields = json.loads(setting(connection, _NAME) or "[0, {}]")
    return Activity(**fields) if time.time() - reported_at < STALE_AFTER_SECONDS else None


@contextmanager
def reporting(campaign: Campaign, activity: Activity) -> Iterator[Callable[[float], None]]:
    """Yield a function to call often with the share that is done. A lost report is no reason to stop the work."""
    reported_at = 0.0

    def report(done: float) -> None:
        nonlocal reported_at
        if time.time() - reported_at >= REPORT_SECONDS:
            reported_at = time.time()
            with suppress(DBAPIError), campaign.engine.begin() as connection:
                store_setting(connection, _NAME, json.dumps([reported_at, asdict(replace(activity, done=done))]))

    try:
        yield report
    finally:
        with suppress(DBAPIError), campaign.engine.begin() as connection:
            drop_setting(connection, _NAME)
