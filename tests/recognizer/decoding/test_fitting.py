from dataclasses import replace

import pytest

from jazu.recognizer.decoding.fitting import refitted, with_labels
from jazu.recognizer.decoding.language_decoder import LanguageDecoder
from jazu.recognizer.decoding.settings import Calibration, DecodingSettings
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.preprocessing import Preprocessing
from tests.support.logits import TWO_SCRIPTS, written

MODEL = ModelFile("crnn", TWO_SCRIPTS, Preprocessing(24, 11, 7), Calibration(), b"", b"", frozenset())


def test_the_language_loses_weight_where_it_spoils_the_readings():
    logits = written("мектеб", б=("п", 0.2))
    assert LanguageDecoder.for_model(MODEL).read(logits).text == "мектеп"
    fitted = refitted(MODEL, [logits] * 20, ["мектеб"] * 20)
    assert LanguageDecoder.for_model(fitted).read(logits).text == "мектеб"


def test_three_crops_are_too_few_to_move_the_weights():
    fitted = refitted(MODEL, [written("мектеб", б=("п", 0.2))] * 3, ["мектеб"] * 3)
    assert replace(fitted.settings, confidence=()) == DecodingSettings(confidence=())


def test_the_confidence_follows_the_share_that_is_right_and_is_saved():
    logits = written("мектеп")
    saved = refitted(MODEL, [logits] * 100, ["мектеп"] * 30 + ["кітап"] * 70).to_bytes()
    decoder = LanguageDecoder.for_model(ModelFile.from_bytes(saved, "m"))
    assert decoder.read(logits).confidence == pytest.approx(0.3, abs=0.05)


def test_a_model_remembers_its_labels_and_those_of_its_start():
    first = with_labels(MODEL, None, ["ат", "ат"])
    saved = with_labels(MODEL, first, ["ат", "су"]).to_bytes()
    assert ModelFile.from_bytes(saved, "m").learnt_labels == {"ат": 2, "су": 1}


def test_labels_stay_unknown_after_a_start_that_does_not_list_its_own():
    trained = replace(MODEL, trained_on=frozenset({"a crop"}))
    assert with_labels(trained, trained, ["ат"]).learnt_labels is None
