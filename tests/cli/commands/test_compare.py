import csv
import json
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from jazu.cli.app import make_app
from jazu.cli.training_options import PUBLISHED_NETWORKS
from jazu.errors import JazuError
from jazu.images import encode_png
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.synthetic.words import render_word
from jazu.recognizer.training.comparison import Comparison
from jazu.recognizer.training.networks import ARCHITECTURES
from tests.release.observing import json_keys
from tests.release.recordings import RELEASES, broken_promises, recorded
from tests.support.starter import own_crops
from tests.support.training import reuse_graphs


@pytest.fixture(autouse=True)
def _dataset(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    reuse_graphs(monkeypatch)
    for split, seeds in (("train", range(4)), ("valid", range(3, 6))):
        Path(f"set/{split}").mkdir(parents=True)
        for seed in seeds:
            crop = render_word("балалар", np.random.default_rng(seed), neat=True)
            Path(f"set/{split}/{seed}.png").write_bytes(encode_png(crop))
        Path(f"set/{split}/labels.tsv").write_text("".join(f"{seed}.png\tбалалар\n" for seed in seeds), "utf-8")


def jazu(*arguments):
    return CliRunner().invoke(make_app(), arguments)


def test_it_writes_the_table_goes_on_past_a_failure_and_keeps_what_is_done(monkeypatch):
    command = ("compare", "set", "--arch", "letters,starter", "--minutes", "0.01")
    first = jazu(*command)
    assert first.exit_code == 1
    assert "Error: letters: None of the labels fits" in first.stderr
    assert "leaving out 1 training crops that are in the val split too" in first.stderr
    assert len(own_crops(ModelFile.load(Path("comparison/starter.jazu")))) == 3
    assert first.stdout == Path("comparison/table.md").read_text("utf-8")
    assert "| `starter` | " in first.stdout
    assert "| no, stopped |" in first.stdout
    assert "no, stopped" in Path("comparison/table.tex").read_text("utf-8")
    assert all(Path(f"comparison/{name}.png").read_bytes().startswith(b"\x89PNG") for name in ("losses", "starter"))
    result = json.loads(Path("comparison/starter.json").read_bytes())
    assert result["validation_losses"][-1][0] == result["losses"][-1][0]
    assert all(0 < loss < 100 for _, loss in result["validation_losses"])

    again = jazu(*command, "--json")
    assert "Keeping its result" in again.stderr
    figures = json.loads(again.stdout)
    assert figures["converged"] is False
    for release in RELEASES:
        assert broken_promises(recorded(release, "surface")["json_keys"]["compare"], json_keys(again.stdout)) == []
    scores = json.loads(jazu("evaluate", "set", "--model", "comparison/starter.jazu", "--json").stdout)
    shared = ("crops", "cer", "wer", "ser", "cer_interval")
    assert [figures[name] for name in shared] == [scores[name] for name in shared]
    (row,) = csv.DictReader(Path("comparison/table.csv").read_text("utf-8-sig").splitlines())
    assert (row["network"], int(row["steps"])) == ("starter", figures["steps"])

    def refuse(*_):
        raise JazuError("trained again")

    monkeypatch.setattr(Comparison, "run", refuse)
    assert "starter: trained again" in jazu(*command, "--seed", "1").stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "There is no project"),
        (["set", "--arch", "crnn,flour"], "no network named 'flour'; choose from starter, crnn, flor"),
        (["set", "--recipe", "secret"], "choose from jazu, published"),
        (["set", "--optimizer", "sgd"], "choose from muon"),
        (["set", "--minutes", "0"], "above 0"),
        (["set", "--out", "set/train/0.png"], "it cannot be written"),
    ],
)
def test_a_mistake_is_found_before_any_training(arguments, message):
    assert message in str(jazu("compare", *arguments).exception)
    assert not Path("comparison").exists()


def test_the_help_names_every_network():
    assert ["crnn", *PUBLISHED_NETWORKS.split(", ")] == list(ARCHITECTURES)
