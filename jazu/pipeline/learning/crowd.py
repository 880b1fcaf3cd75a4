"""Learns what is usual among the campaign's volunteers, for every process to judge by."""

import json

from jazu.core.crowd_rates import learn_crowd
from jazu.pipeline.campaign import Campaign
from jazu.store.queries.crowd import CROWD_SETTING, newest_records, newest_settled
from jazu.store.settings import store_setting

MOST_VOLUNTEERS, MOST_LABELS = 500, 5000


def measure_crowd(campaign: Campaign) -> None:
    rules = campaign.rules
    with campaign.engine.begin() as connection:
        records, crops = newest_records(connection, MOST_VOLUNTEERS), newest_settled(connection, MOST_LABELS)
        crowd = learn_crowd(records, crops, rules.alphabet, rules.crowd.special_share)
        store_setting(connection, CROWD_SETTING, json.dumps(vars(crowd)))
    campaign.refresh()
