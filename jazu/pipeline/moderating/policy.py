"""Changing how many people a label needs."""

import time

from jazu.core.rules import Policy
from jazu.pipeline.campaign import Campaign
from jazu.store.settings import store_setting
from jazu.store.verdicts import mark_stale


def set_policy(campaign: Campaign, policy: Policy) -> None:
    """Leaves every verdict stale, for the caller or a worker to work out again."""
    with campaign.engine.begin() as connection:
        store_setting(connection, "policy", policy)
    time.sleep(campaign.refresh_seconds)  # so that no process still judges by the old policy
    with campaign.engine.begin() as connection:
        mark_stale(connection)
    campaign.refresh()
