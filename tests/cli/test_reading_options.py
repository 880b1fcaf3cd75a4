"""The network is replaced by one doubtful output, so that these hold for any starter."""

import json

import numpy as np
import pytest

from jazu.images import encode_png
from jazu.recognizer.decoding.ctc import log_softmax
from jazu.recognizer.decoding.settings import Calibration
from jazu.recognizer.inference.logits import Logits
from jazu.recognizer.reader import Reader
from tests.support.logits import look_at
from tests.support.projects import add_page, label

FRAMES = [*({letter: 1.0} for letter in "мекте"), {"б": 0.6, "п": 0.4}, {"_": 1.0}]


@pytest.fixture
def read(cli, tmp_path, monkeypatch):
    def logits_of_ink(reader, images):
        frames = log_softmax(look_at(reader.model.alphabet, *FRAMES).frames)
        return [Logits(frames, reader.model.alphabet, Calibration(), text_decoder=reader.text_decoder) for _ in images]

    monkeypatch.setattr(Reader, "logits_of_ink", logits_of_ink)
    (tmp_path / "crop.png").write_bytes(encode_png(np.zeros((20, 60, 3), np.uint8)))
    return lambda *options: cli("recognize", "--word", "crop.png", *options)[1:]


def test_language_is_the_default_and_a_guess_of_it_is_told(read):
    text, errors = read()
    assert text == "мектеп\n"
    assert errors.startswith("Reading this as Kazakh.")


@pytest.mark.parametrize("options", [[], ["--beam", 8]])
def test_no_language_gives_the_inks_reading(read, options):
    assert read("--no-language", *options) == ("мектеб\n", "")


def test_evaluate_reads_the_same_way(read, cli, tmp_path):
    (tmp_path / "labels.tsv").write_text("crop.png\tмектеп\n", "utf-8")
    rates = [json.loads(cli("evaluate", ".", "--json", *options)[1])["cer"] for options in ([], ["--no-language"])]
    assert rates == [0, 1 / 6]


def test_quick_takes_no_second_look(read, monkeypatch):
    monkeypatch.setattr("jazu.recognizer.batch_reader.SURE_ENOUGH", 1.0)
    looked, logits_of_ink = [], Reader.logits_of_ink
    monkeypatch.setattr(Reader, "logits_of_ink", lambda *given: looked.extend(given[1]) or logits_of_ink(*given))
    assert read("--quick")[0] == "мектеп\n"
    once = len(looked)
    assert read()[0] == "мектеп\n"
    assert len(looked) == 2 * once + 2


def test_the_alphabet_limits_the_letters(read, tmp_path, monkeypatch):
    (tmp_path / "letters.txt").write_text("абвгдежзиклмнорст", "utf-8")
    monkeypatch.setenv("JAZU_ALPHABET", "letters.txt")
    assert read() == ("мектеб\n", "")


def test_the_projects_labels_count_as_they_come(read, campaign):
    label(campaign, dict.fromkeys(add_page(campaign, 15), "мектеб"))
    assert read()[0] == "мектеб\n"


def test_a_lexicon_with_no_language_is_refused(read):
    assert "takes a lexicon only with --snap" in read("--no-language", "--lexicon", "words.txt")[1]
