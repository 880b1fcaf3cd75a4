import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from jazu.cli.app import make_app
from jazu.images.crop_image import CropImage
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.synthetic.words import render_word
from tests.support.starter import STARTER, own_crops
from tests.support.training import reuse_graphs

CROPS = [CropImage.from_pixels(render_word("таң", np.random.default_rng(seed), neat=True)) for seed in range(3)]


@pytest.fixture(autouse=True)
def _dataset(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    reuse_graphs(monkeypatch)
    Path("set").mkdir()
    for number, crop in enumerate(CROPS):
        Path(f"set/{number}.jpg").write_bytes(crop.jpeg)
    rows = f"file\ttext\tsplit\n0.jpg\tтаλ\ttrain\n1.jpg\t{'аб' * 20}\ttrain\n2.jpg\tтаң\ttest\n"
    Path("set/labels.tsv").write_text(rows, "utf-8")


def train(*arguments):
    return CliRunner().invoke(make_app(), ["train", *arguments])


def test_a_dataset_trains_on_its_usable_training_crops_with_no_database():
    result = train("set", "--minutes", "0.01")
    model = ModelFile.load(Path("model.jazu"))
    assert own_crops(model) == {CROPS[0].fingerprint}
    assert model.alphabet.endswith("λ")
    assert "1.jpg: the label 'абаб" in result.stderr
    assert "100%  loss" in result.stderr
    assert result.exit_code == 1
    assert sorted(path.name for path in Path().iterdir()) == ["model.jazu", "set"]


def test_unlabelled_crops_join_a_dataset_but_never_its_own_test_crops():
    extra = CropImage.from_pixels(render_word("бала", np.random.default_rng(0), neat=True))
    Path("set/extra.jpg").write_bytes(extra.jpeg)
    train("set", "--unlabelled", "set", "--minutes", "0.01")
    model = ModelFile.load(Path("model.jazu"))
    assert (own_crops(model), model.adapted_to) == ({CROPS[0].fingerprint}, {CROPS[1].fingerprint, extra.fingerprint})
    assert model.labels == {"таλ": 1}
    assert model.settings.temperature == pytest.approx(1.25 * STARTER.settings.temperature, abs=0.001)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "There is no project in"),
        (["--unlabelled", "set"], "needs a DATASET"),
        (["set", "--unlabelled", "set", "--from", "scratch"], "can already read"),
        (["set", "--minutes", "nan"], "above 0"),
        (["set", "--out", "set"], "set: it is a folder"),
        (["set", "--out", "set/0.jpg/model.jazu"], "it cannot be written"),
        (["set", "--resume"], "model.jazu.checkpoint: there is no such checkpoint"),
        (["set", "--from", "set/0.jpg"], "not a jazu model"),
    ],
)
def test_a_mistake_is_found_before_the_training(arguments, message):
    assert message in str(train(*arguments).exception)


def test_without_the_extra_it_says_how_to_install_it():
    without = "import sys; sys.modules['tensorflow'] = None; from jazu.cli.app import main; main()"
    done = subprocess.run([sys.executable, "-c", without, "train", "set"], capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert done.stderr.splitlines()[-1].startswith("Error: Training needs the train extra")
    assert "pip install '.[train]'" in done.stderr
