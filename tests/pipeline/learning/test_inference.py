from itertools import cycle

from jazu.core.actors import COMMAND_LINE
from jazu.core.models.proof import FIRST_TRUST, LABELS_TO_PROVE
from jazu.core.tasks.task import LONGEST_DELAY_SECONDS, MOST_FAVOUR
from jazu.pipeline.judging.moderating import decide
from jazu.pipeline.learning.inference import is_inference_due, run_inference
from jazu.pipeline.learning.models import ensure_starter
from jazu.store.consensus.review import most_doubted
from tests.support.neat_words import WORDS, add_words
from tests.support.projects import add_page, column, explain, label


def test_the_shipped_model_checks_the_very_first_answers(campaign):
    ensure_starter(campaign)
    (right, text), (slipped, _) = add_words(campaign, 2).items()
    label(campaign, {right: text, slipped: "баша"})
    assert [explain(campaign, crop).status for crop in (right, slipped)] == ["accepted", "pending"]


def test_a_model_is_proven_on_labels_and_then_doubts_earlier_ones(campaign):
    *known, (wrong, _) = add_words(campaign, LABELS_TO_PROVE + 10).items()
    label(campaign, dict(known) | {wrong: "жүзім"})
    ensure_starter(campaign)
    assert not campaign.model.stored.proof.holds
    run_inference(campaign)
    assert not is_inference_due(campaign)
    assert campaign.model.stored.proof.holds
    assert campaign.model.stored.proof.trust >= FIRST_TRUST - 0.1
    assert explain(campaign, wrong).status == "pending"


def test_a_model_that_cannot_read_the_crops_loses_its_weight(campaign):
    label(campaign, dict(zip(add_page(campaign, 40), cycle(WORDS))))
    ensure_starter(campaign)
    run_inference(campaign)
    assert campaign.model.stored.proof.trust == 0


def test_crops_with_letters_that_the_labels_lack_move_up_the_queue(campaign):
    ensure_starter(campaign)
    add_words(campaign, 20)
    run_inference(campaign)
    delays = column(campaign, "SELECT position - extract(epoch FROM created_at) FROM queue JOIN crops ON id = crop_id")
    assert max(delays) <= LONGEST_DELAY_SECONDS / MOST_FAVOUR


def test_the_label_that_fits_its_crop_worst_is_doubted_first(campaign):
    (right, text), (wrong, _), (settled, _) = add_words(campaign, 3).items()
    label(campaign, {right: text, wrong: "жүзім"})
    ensure_starter(campaign)
    decide(campaign, COMMAND_LINE, settled, "жүзім")
    run_inference(campaign)
    with campaign.read() as connection:
        assert [found.crop_id for found in most_doubted(connection, 10)] == [wrong, right]
