from dataclasses import replace

from jazu.pipeline.learning.models import ensure_starter
from tests.support.neat_words import add_words
from tests.support.projects import column, explain, label, rows


def test_a_model_gives_no_evidence_on_a_crop_that_it_trained_on(campaign):
    ensure_starter(campaign)
    (crop,) = add_words(campaign, 1)
    seen = frozenset(column(campaign, "SELECT fingerprint FROM crops"))
    rows(
        campaign,
        "UPDATE model_files SET data = :data",
        data=replace(campaign.model.reader.model, trained_on=seen).to_bytes(),
    )
    rows(campaign, "UPDATE models SET proof_labels = 500, proof_cer = 0.01")
    label(type(campaign)(campaign.engine), {crop: "жүзім"})
    assert explain(campaign, crop).rule == "agreement"
