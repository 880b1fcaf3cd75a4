import json

import pytest
from typer.testing import CliRunner

from jazu.cli.app import make_app
from jazu.datasets.importing.dataset_reader import read_dataset
from jazu.images import read_page


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def synth(*arguments):
    return CliRunner().invoke(make_app(), ["synth", *arguments])


def test_words_make_a_dataset_that_reads_back_and_repeats_with_its_seed(tmp_path):
    assert synth("сөз дер", "--count", "120").stdout == "Wrote 120 synthetic words to сөз дер.\n"
    synth("again", "--count", "120")
    entries = read_dataset(tmp_path / "сөз дер", pytest.fail)
    written = (tmp_path / "again/labels.tsv").read_text("utf-8").splitlines()
    assert [f"{entry.path.name}\t{entry.text}" for entry in entries] == written
    assert entries[-1].path.read_bytes() == (tmp_path / "again/120.jpg").read_bytes()


def test_a_page_comes_with_the_boxes_of_its_words_and_lines(tmp_path):
    synth("out", "--pages", "--count", "1", "--neat", "--alphabet", "uz-latin")
    truth, pixels = json.loads((tmp_path / "out/1.json").read_bytes()), read_page(tmp_path / "out/1.jpg")
    assert len(truth["words"]) == 45
    assert truth["lines"][0]["text"] == " ".join(word["text"] for word in truth["words"] if word["line"] == 0)
    assert all(pixels[y : y + h, x : x + w].min() < 120 for x, y, w, h in (word["box"] for word in truth["words"]))


def test_a_bad_list_is_named_and_the_good_one_used(tmp_path):
    (tmp_path / "good.txt").write_text("қалам\n", "utf-8")
    (tmp_path / "latin.txt").write_text("pen\n")
    result = synth("out", "--count", "20", "--words", "latin.txt", "--words", "good.txt")
    assert result.exit_code == 1
    assert "latin.txt: none of its words is in the alphabet kk" in result.stderr
    assert (tmp_path / "out/labels.tsv").read_text("utf-8").count("қалам") >= 8


def test_a_folder_with_files_is_left_alone(tmp_path):
    (tmp_path / "labels.tsv").write_text("mine")
    assert "new or empty folder" in str(synth(".").exception)
    assert (tmp_path / "labels.tsv").read_text() == "mine"


@pytest.mark.parametrize("pages", [[], ["--pages"]])
def test_print_differs_from_handwriting_of_the_same_text(tmp_path, pages):
    for out, printed in (("hand", []), ("print", ["--printed"])):
        assert synth(out, "--count", "1", "--alphabet", "kk-latin", "--neat", *pages, *printed).exit_code == 0
    hand, printed = (read_page(tmp_path / out / "1.jpg").reshape(-1, 3) for out in ("hand", "print"))
    # The copybook's pen is blue, and print is black.
    assert hand[:, 0].min() > printed[:, 0].min() + 40
