from jazu.core.actors import COMMAND_LINE
from jazu.pipeline.learning.schedule import ask_for_training, is_training_due, record_training
from jazu.store.consensus.progress import campaign_progress
from tests.support.projects import add_page, rows


def ingest_a_minute_ago(campaign, crops):
    add_page(campaign, crops)
    rows(campaign, "UPDATE crops SET created_at = now() - interval '1 minute'")


def test_training_is_due_once_the_first_ingest_is_over_and_again_when_the_crops_have_grown(campaign):
    assert not is_training_due(campaign)
    add_page(campaign, 20)
    rows(campaign, "UPDATE crops SET created_at = now() + interval '1 minute'")
    assert not is_training_due(campaign)
    ingest_a_minute_ago(campaign, 0)
    assert is_training_due(campaign)
    with campaign.engine.begin() as connection:
        record_training(connection, campaign_progress(connection))
    ingest_a_minute_ago(campaign, 9)
    assert not is_training_due(campaign)
    ingest_a_minute_ago(campaign, 1)
    assert is_training_due(campaign)


def test_a_maintainer_need_not_wait(campaign):
    ask_for_training(campaign, COMMAND_LINE)
    assert is_training_due(campaign)
