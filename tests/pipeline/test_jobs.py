import io
import json
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from jazu.core.verdicts import Policy
from jazu.images.crop_image import CropImage
from jazu.pipeline.learning import retraining
from jazu.pipeline.learning.inference import is_inference_due, run_inference
from jazu.pipeline.learning.models import ensure_starter, labels_in, offer_model, prove_model
from jazu.pipeline.splits import labels_with_splits
from jazu.recognizer.synthetic.words import render_word
from jazu.store import uploads
from tests.support.commands import Jazu, address, wait_until
from tests.support.projects import add_page, column, example_scan, explain, label, rows

WORDS = ["мектеп", "бала", "адам", "терезе", "дала"]


def add_words(campaign, count, seed=0):
    """Neat synthetic words. Return their texts by crop id."""
    chance, texts = np.random.default_rng(seed), [WORDS[number % len(WORDS)] for number in range(count)]
    images = [CropImage.from_pixels(render_word(text, chance, neat=True)) for text in texts]
    return dict(zip(add_page(campaign, images), texts, strict=True))


def test_a_model_has_a_say_only_once_it_is_proven(campaign):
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


def test_changing_the_policy_works_the_verdicts_out_again(campaign, cli):
    cli("split", "--split-by", "crop")
    ensure_starter(campaign)
    words = list(add_words(campaign, 240).items())
    proven, _ = label(campaign, dict(words[:200]))
    prove_model(campaign)
    for crop, text in words[200:]:
        proven.answer(crop, text)
    assert cli("policy", "assisted")[1] == f"{Policy.ASSISTED}\n"
    sides = [split for found, split in labels_with_splits(campaign.engine) if found.readers == 1]
    assert (set(sides), len(sides) > 10) == ({"train"}, True)
    cli("policy", "double")
    assert json.loads(cli("status", "--json")[1])["accepted"] == 200


def test_a_candidate_trains_on_the_training_split_and_is_promoted_only_if_better(campaign, cli, monkeypatch):
    pytest.importorskip("tensorflow")
    cli("split", "--split-by", "crop")
    ensure_starter(campaign)
    starter = campaign.model
    # A spelling that the starter cannot know.
    label(campaign, {crop: text.replace("а", "ѣ") for crop, text in add_words(campaign, 220).items()})
    assert not retraining.is_training_due(campaign)
    monkeypatch.setattr(retraining, "FIRST_TRAINING_AT_LABELS", 220)
    assert "now in use" in retraining.train_candidate(campaign, 0.5)
    assert not retraining.is_training_due(campaign)
    assert campaign.model.reader.model.trained_on <= {found.fingerprint for found in labels_in(campaign, "train")}
    assert not offer_model(campaign, starter.reader.model).promoted
    cli("models", "--roll-back")
    assert campaign.model.stored.id == starter.stored.id


def test_status_says_why_nothing_is_trained(cli, monkeypatch):
    monkeypatch.setattr(retraining, "find_spec", lambda _: None)
    assert "`train` extra is not installed" in cli("status")[1]


def test_a_killed_workers_job_is_taken_up_and_leaves_no_duplicates(campaign, tmp_path):
    sheet, scan = Image.open(io.BytesIO(example_scan())), io.BytesIO()
    first, *others = (sheet.crop((shift, 0, *sheet.size)) for shift in range(12))
    first.save(scan, "TIFF", save_all=True, append_images=others, compression="jpeg")
    with campaign.engine.begin() as connection:
        uploads.add_upload(connection, "exam.tif", scan.getvalue(), [], False)
    jazu = Jazu(tmp_path / "project", database_url=address(campaign.engine))
    with jazu.start("worker", "--queue", "segment") as doomed:
        wait_until(lambda: column(campaign, "SELECT id FROM pages"))
        doomed.kill()
    with jazu.start("worker"), jazu.start("worker"):
        wait_until(lambda: column(campaign, "SELECT state FROM uploads") == ["done"])
    assert column(campaign, "SELECT attempts FROM uploads") == [2]
    assert column(campaign, "SELECT number FROM pages ORDER BY id") == list(range(1, 13))
    assert rows(campaign, "SELECT FROM crops GROUP BY page_id, box HAVING count(*) > 1") == []
