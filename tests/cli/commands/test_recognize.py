import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from jazu.cli.app import make_app
from jazu.images import encode_png
from jazu.recognizer.synthetic.pages import render_page
from jazu.recognizer.synthetic.words import render_word
from jazu.text.comparing import similarity


@pytest.fixture(autouse=True)
def _beside_a_crop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("таң.png").write_bytes(encode_png(render_word("таң", np.random.default_rng(0), neat=True)))


def recognize(*arguments):
    return CliRunner().invoke(make_app(), ["recognize", *arguments])


def test_a_crop_is_read_without_tensorflow_and_without_making_a_project():
    command = [sys.executable, "-X", "importtime", "-m", "jazu", "recognize", "--word", "таң.png"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert done.stdout == "таң\n"
    assert not [library for library in ("tensorflow", "keras", "sqlalchemy") if f" {library}\n" in done.stderr]
    assert [path.name for path in Path().iterdir()] == ["таң.png"]


def test_a_bad_image_is_named_and_the_rest_are_read():
    Path("broken.jpg").write_text("no image")
    result = recognize("--word", "--json", "broken.jpg", "./таң.png")
    assert json.loads(result.stdout) == {"image": "./таң.png", "text": "таң", "confidence": pytest.approx(1, abs=0.2)}
    assert result.stderr.startswith("Error: broken.jpg: ")
    assert result.exit_code == 1


def test_a_page_is_read_in_order_and_a_blank_one_is_empty():
    page = render_page(["Балалар", "мектепке", "ерте", "келді.", "Мұғалім", "жаңа", "кітап", "әкелді."] * 2)
    Path("page.png").write_bytes(encode_png(page.pixels))
    Path("blank.png").write_bytes(encode_png(np.full((600, 400, 3), 250, np.uint8)))
    written, blank = map(json.loads, recognize("--json", "page.png", "blank.png").stdout.splitlines())
    for line, truth in zip(written["text"].split("\n"), page.lines, strict=True):
        assert similarity(line, " ".join(word.text for word in truth)) > 0.85
    assert blank == {"image": "blank.png", "text": "", "confidence": 0, "words": []}


def test_a_lexicon_does_not_overrule_clear_ink():
    Path("words.txt").write_text("тау\nнан\n", "utf-16")
    assert recognize("--word", "--lexicon", "words.txt", "таң.png").stdout == "таң\n"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--model", "таң.png"], "таң.png: this is not a jazu model"),
        (["--model", "gone.jazu"], "gone.jazu: no such file"),
        (["--project-lexicon"], "There is no project in"),
        (["--project", "typo"], "There is no project in typo"),
    ],
)
def test_what_is_missing_is_named(options, message):
    assert message in str(recognize("--word", "таң.png", *options).exception)


def test_snap_corrects_a_reading_by_the_lexicon_and_needs_one():
    Path("words.txt").write_text("таңы\nбалалар\n", "utf-8")
    assert recognize("--word", "таң.png", "--snap", "--lexicon", "words.txt").stdout == "таңы\n"
    assert "--snap needs a lexicon" in str(recognize("--word", "таң.png", "--snap").exception)
