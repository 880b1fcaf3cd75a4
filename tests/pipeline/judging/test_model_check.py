import math
from dataclasses import replace
from functools import partial

import pytest

from jazu.pipeline.judging.model_check import ModelCheck
from jazu.pipeline.learning.models import ensure_starter
from jazu.store.pages.crops import image_of
from tests.support.logits import look_at, sure_of
from tests.support.neat_words import add_words
from tests.support.projects import column, explain, label, rows, some_image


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


def test_evidence_is_the_inks_alone(campaign):
    ensure_starter(campaign)
    rows(campaign, "UPDATE models SET proof_labels = 500, proof_cer = 0.01")
    campaign.refresh()
    reader = campaign.model.reader
    doubtful = look_at(reader.model.alphabet, *sure_of("мекте"), {"б": 0.6, "п": 0.4})
    logits = replace(doubtful, text_decoder=reader.text_decoder)
    evidence = ModelCheck(campaign.model, some_image(), campaign.alphabet, logits).evidence(["мектеп"])
    assert (logits.reading.text, evidence.reading) == ("мектеп", "мектеб")
    assert evidence.log_likelihoods["мектеп"] == pytest.approx(math.log(0.4), abs=0.001)


def test_what_a_check_remembers_never_changes_its_evidence(campaign):
    ensure_starter(campaign)
    (crop,) = add_words(campaign, 1)
    with campaign.read() as connection:
        new_check = partial(ModelCheck, campaign.model, image_of(connection, crop), campaign.alphabet)
    check = new_check()
    check.prepare()
    for texts in ([check.reading], ["алма"], ["алма", "алма"], ["алма", "Алша"], ["Алша"], []):
        assert check.evidence(texts) == new_check().evidence(texts)
        assert set(texts) <= set(check.evidence(texts).log_likelihoods)
