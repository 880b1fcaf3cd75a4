"""Keeps the tables that only grow small."""

from jazu.pipeline.campaign import Campaign
from jazu.store import housekeeping


def drop_old_rows(campaign: Campaign) -> None:
    with campaign.engine.begin() as connection:
        housekeeping.drop_old_rows(connection)


def fold_tallies(campaign: Campaign) -> None:
    with campaign.engine.begin() as connection:
        housekeeping.fold_tallies(connection)
