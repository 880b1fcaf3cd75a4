from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from jazu.datasets.splits import SplitPlan
from jazu.images import encode_png
from jazu.pipeline.judging.judge import judge_stale_crops
from tests.support.projects import ScriptedVolunteer, column, label, rows, some_image


@pytest.fixture
def words(cli):
    Path("words").mkdir()
    for number in range(3):
        Path(f"words/{number}.jpg").write_bytes(some_image().jpeg)
    Path("words/labels.tsv").write_text("0.jpg\tтау\n", "utf-8")


def test_each_image_becomes_one_crop_with_no_label_that_volunteers_can_settle(campaign, cli, words):
    assert cli("ingest", "--words", "words")[:2] == (0, "3 new crops; 0 were known already.\n")
    assert cli("ingest", "--words", "words")[:2] == (0, "0 new crops; 3 were known already.\n")
    assert rows(campaign, "SELECT status, label, is_control FROM crops") == [("pending", None, False)] * 3
    assert ScriptedVolunteer(campaign).take()
    ScriptedVolunteer(campaign).answer(1, "көл")
    assert column(campaign, "SELECT status FROM crops WHERE id = 1") == ["pending"]
    label(campaign, {2: "дала"})
    assert cli("export", "out")[0] == 0
    assert Path("out/img/2.jpg").read_bytes() == Path("words/1.jpg").read_bytes()


def test_what_is_no_word_is_named_and_the_rest_is_kept(campaign, cli, words):
    Path("words/empty.png").touch()
    Path("words/page.png").write_bytes(encode_png(np.zeros((1400, 1100, 3), np.uint8)))
    Image.new("L", (90, 30)).save("words/two.tif", save_all=True, append_images=[Image.new("L", (90, 30))])
    code, output, errors = cli("ingest", "--words", "words")
    assert (code, output) == (1, "3 new crops; 0 were known already.\n")
    for problem in ("empty.png: ", "page.png: at 1100 × 1400 pixels it is a page", "two.tif: it holds several"):
        assert problem in errors
    assert "cuts nothing" in cli("ingest", "--words", "words", "--again")[2]


def test_held_crops_wait_for_their_release(campaign, cli, words):
    cli("ingest", "--words", "words", "--hold")
    assert ScriptedVolunteer(campaign).take() is None
    assert "3 ready crops released" in cli("release")[1]
    assert ScriptedVolunteer(campaign).take()


def test_a_label_that_is_imported_later_goes_to_the_same_crop(campaign, cli, words):
    cli("ingest", "--words", "words")
    ScriptedVolunteer(campaign).answer(1, "тал")
    assert cli("import", "words")[1].startswith("1 labels imported")
    assert cli("import", "words")[1].startswith("0 labels imported, 1 known")
    judge_stale_crops(campaign)
    found = rows(
        campaign, "SELECT label, coalesce(answers_wanted, 0) FROM crops LEFT JOIN queue ON crop_id = id ORDER BY id"
    )
    assert found == [("тау", 0), (None, 2), (None, 2)]


def test_the_assisted_policy_knows_a_ready_crops_split_by_its_writer(campaign):
    campaign.training_pages.refresh(campaign)
    for writer in map(str, range(20)):
        is_for_training = SplitPlan().by_content(f"writer {writer}") == "train"
        assert campaign.training_pages.is_for_training(None, "ink", writer) == is_for_training
