import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from jazu.cli.app import make_app
from jazu.images.crop_image import CropImage
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.starter import starter_path
from jazu.recognizer.synthetic.words import render_word


@pytest.fixture(autouse=True)
def _dataset(tmp_path, monkeypatch):
    """The test split's second label is wrong in one letter."""
    monkeypatch.chdir(tmp_path)
    for number, word in enumerate(["қала", "таң", "өзен"]):
        pixels = render_word(word, np.random.default_rng(0), neat=True)
        Path(f"{number}.jpg").write_bytes(CropImage.from_pixels(pixels).jpeg)
    rows = "file\ttext\tsplit\n0.jpg\tқала\ttest\n1.jpg\tтан\ttest\n2.jpg\tөзен\ttrain\n"
    Path("labels.tsv").write_text(rows, "utf-8")


def evaluate(*arguments):
    return CliRunner().invoke(make_app(), ["evaluate", ".", *arguments])


def test_the_test_split_is_scored():
    record = json.loads(evaluate("--json").stdout)
    assert (record["crops"], record["cer"], record["wer"], record["ser"]) == (2, 1 / 7, 0.5, 0.5)
    assert record["cer_interval"] == [0, 1 / 3]
    assert [(crop["image"], crop["text"]) for crop in record["worst"]] == [("1.jpg", "таң")]


def test_people_get_tables_and_pictures():
    shown = evaluate("--split", "all", "--out", "report").stdout
    assert "CER   9.09%" in shown
    assert "1.jpg: 'тан' read as 'таң'" in shown
    assert "н,2,1.0,0.5,1.0,0.6667,ң" in Path("report/characters.csv").read_text("utf-8-sig")
    assert Path("report/confusions.png").read_bytes().startswith(b"\x89PNG")


def test_a_model_that_trained_on_the_crops_is_pointed_out():
    seen = CropImage.from_file_bytes(Path("0.jpg").read_bytes(), "").fingerprint
    Path("m.jazu").write_bytes(replace(ModelFile.load(starter_path()), trained_on=frozenset({seen})).to_bytes())
    assert "trained on 1 of these 2 crops" in evaluate("--model", "m.jazu").stderr


def test_a_broken_image_is_named_and_the_rest_are_scored():
    Path("1.jpg").write_bytes(b"")
    result = evaluate("--json")
    assert (result.exit_code, json.loads(result.stdout)["cer"]) == (1, 0)
    assert "1.jpg: the file is empty" in result.stderr


def test_a_split_that_the_dataset_lacks_is_named():
    assert "it has no val split" in str(evaluate("--split", "val").exception)
