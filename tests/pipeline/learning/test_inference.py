from jazu.core.priority import LONGEST_DELAY_SECONDS, MOST_FAVOUR
from jazu.pipeline.learning.inference import is_inference_due, run_inference
from jazu.pipeline.learning.models import ensure_starter
from jazu.pipeline.moderating.decisions import decide
from jazu.store.queries.review import most_doubted
from tests.support.neat_words import add_words
from tests.support.projects import column, explain, label


def test_a_model_gives_evidence_only_once_it_is_proven(campaign):
    ensure_starter(campaign)
    *known, last, doubted, slipped = add_words(campaign, 202).items()
    label(campaign, dict(known))
    run_inference(campaign)
    assert not is_inference_due(campaign)
    assert not campaign.model.stored.proof.holds
    label(campaign, {last[0]: "жүзім"})
    assert explain(campaign, last[0]).label == "жүзім"
    run_inference(campaign)
    assert campaign.model.stored.proof.holds
    assert explain(campaign, last[0]).status == "pending", "an earlier label that it firmly doubts is asked again"
    label(campaign, {doubted[0]: doubted[1], slipped[0]: "жүзім"})
    assert [explain(campaign, crop).rule for crop, _ in (doubted, slipped)] == ["agreement_and_model", "waiting"]


def test_crops_with_letters_that_the_labels_lack_move_up_the_queue(campaign):
    ensure_starter(campaign)
    add_words(campaign, 20)
    run_inference(campaign)
    delays = column(campaign, "SELECT queue_position - extract(epoch FROM created_at) FROM crops")
    assert max(delays) <= LONGEST_DELAY_SECONDS / MOST_FAVOUR


def test_the_label_that_fits_its_crop_worst_is_doubted_first(campaign):
    ensure_starter(campaign)
    (right, text), (wrong, _), (settled, _) = add_words(campaign, 3).items()
    label(campaign, {right: text, wrong: "жүзім"})
    decide(campaign, settled, "жүзім")
    run_inference(campaign)
    with campaign.engine.connect() as connection:
        assert [found.crop_id for found in most_doubted(connection, 10)] == [wrong, right]
