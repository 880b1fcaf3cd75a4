import csv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jazu.images import read_page
from jazu.recognizer.evaluation.report import write_report
from jazu.recognizer.evaluation.scores import (
    CharacterScore,
    ScoredReading,
    count_confusions,
    score,
    score_characters,
    worst,
)

RESULTS = [
    ScoredReading("1", "таң", "таң", 0.95),
    ScoredReading("2", "таң", "тан", 0.95),
    ScoredReading("3", "ақ нан", "ақ на", 0.25),
    ScoredReading("4", "ат", "", 0.25),
]


def test_rates_pool_the_edits():
    scores = score(RESULTS)
    assert (scores.crops, scores.cer.value, scores.wer.value, scores.ser.value) == (4, 4 / 14, 3 / 5, 3 / 4)
    assert scores.calibration_error == pytest.approx((0.45 + 0.25) / 2)


def test_the_interval_is_the_binomial_one_where_that_applies():
    ser = score([RESULTS[0]] * 800 + [RESULTS[1]] * 200).ser
    assert (ser.low, ser.high) == pytest.approx((0.175, 0.225), abs=0.004)


def test_each_character_is_scored():
    rows = {row.character: row for row in score_characters(count_confusions(RESULTS))}
    assert rows["ң"] == CharacterScore("ң", 2, 1.0, 0.5, 1.0, 2 / 3, "н")
    assert rows["н"] == CharacterScore("н", 2, 0.5, 0.5, 1 - 1 / 12, 0.5, "")


def test_the_worst_come_first_and_the_right_never():
    assert [result.image for result in worst(RESULTS, 10)] == ["4", "2", "3"]


@settings(derandomize=True, database=None)
@given(st.text("абв", max_size=8), st.text("абв", max_size=8))
def test_confusions_account_for_every_character_and_edit(label, text):
    result = ScoredReading("", label, text, 1)
    pairs = list(count_confusions([result]).elements())
    assert sorted("".join(true for true, _ in pairs)) == sorted(label)
    assert sorted("".join(read for _, read in pairs)) == sorted(text)
    assert sum(true != read for true, read in pairs) == result.edits


def test_labels_stay_text_in_tables_and_pictures(tmp_path):
    odd = ScoredReading("a.jpg", "=1+$\\frac{$字", "-а", 0.5)
    write_report(tmp_path, [odd], [(odd, np.zeros((20, 60, 3), np.uint8))])
    rows = list(csv.reader((tmp_path / "readings.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1][:4] == ["a.jpg", "'=1+$\\frac{$字", "'-а", "0.5"]
    assert all(read_page(tmp_path / name).std() > 10 for name in ("confusions.png", "worst.png"))
