import json
import re

from jazu.pipeline.learning import schedule, training_state
from jazu.pipeline.learning.schedule import Activity, reporting
from jazu.recognizer import train_extra
from tests.support.console import Browser
from tests.support.projects import add_page


def test_the_status_and_the_console_follow_a_training(campaign, cli):
    add_page(campaign, 1)
    sentence = "25% done, on 3 labels and 40 crops with no label"
    with reporting(campaign, Activity("learning", 3, 40)) as report:
        report(0.25)
        assert re.search(f"training +{sentence}", cli("status")[1])
        for path in ("/", "/export"):
            assert sentence in Browser(campaign, "/signin").get(path).text
    assert json.loads(cli("status", "--json")[1])["training_state"] != "learning"


def test_a_killed_trainers_report_goes_stale(campaign, cli, monkeypatch):
    with reporting(campaign, Activity("learning")) as report:
        report(0.5)
        monkeypatch.setattr(schedule, "STALE_AFTER_SECONDS", 0)
        assert "50% done" not in cli("status")[1]


def test_status_says_why_nothing_is_trained(cli, monkeypatch):
    monkeypatch.setattr(training_state, "find_spec", lambda _: None)
    monkeypatch.setattr(train_extra, "is_installable", lambda: True)
    assert "`train` extra is not installed" in cli("status")[1]
    monkeypatch.setattr(train_extra, "is_installable", lambda: False)
    assert json.loads(cli("status", "--json")[1])["training_state"] == "unavailable"
    assert "TensorFlow has no build" in cli("status")[1]
