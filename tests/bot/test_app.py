from collections import Counter

import httpx
import pytest

from jazu.bot.app import BotSupervisor
from jazu.bot.chat import BotOptions
from tests.support.bot_api import TOKEN
from tests.support.chaos import run_with_kills, word_for
from tests.support.commands import WarmJazu, address, free_port, wait_until
from tests.support.people import Crowd
from tests.support.projects import add_page, rows
from tests.support.threads import in_a_thread


@pytest.mark.parametrize("webhook", [False, True], ids=["polling", "webhook"])
def test_each_answer_is_stored_once_through_kills(tmp_path, api, webhook):
    outcome = run_with_kills(tmp_path, api, kills=8, volunteers=4, webhook=webhook)
    assert (outcome.typed > 10, outcome.lost, outcome.doubled, outcome.unanswered, outcome.miscounted) == (
        True,
        0,
        0,
        0,
        0,
    )


def test_two_webhook_processes_and_two_workers_give_the_labels_that_one_would(campaign, tmp_path, api):
    crops, ports = add_page(campaign, 60), (free_port(), free_port())
    api.webhook_urls = [f"http://127.0.0.1:{port}/updates" for port in ports]
    jazu = WarmJazu(tmp_path / "project", api, database_url=address(campaign.engine), webhook_url=api.webhook_urls[0])
    with (
        jazu.start("bot", JAZU_WEBHOOK_PORT=str(ports[0])) as first,
        jazu.start("bot", JAZU_WEBHOOK_PORT=str(ports[1])) as second,
        jazu.start("worker", "--queue", "segment") as one_worker,
        jazu.start("worker", "--queue", "segment") as other_worker,
    ):
        for bot in (first, second):
            bot.wait_for("The bot is running")
        for worker in (one_worker, other_worker):
            worker.wait_for("The worker takes")
        assert httpx.post(api.webhook_urls[0], json={}, trust_env=False).status_code == 403
        crowd = Crowd(api, 2, word_for)
        crowd.start()
        assert crowd.wait(90)
        assert [len(api.sent[person]) for person in crowd.people] == [len(crops) + 1] * 2
        rows(campaign, "INSERT INTO stale_crops SELECT id FROM crops ON CONFLICT DO NOTHING")
        wait_until(lambda: not rows(campaign, "SELECT FROM stale_crops"))
        # A label that stood because nobody was left to ask is open again until a worker finds that this still holds.
        wait_until(lambda: not rows(campaign, "SELECT FROM crops WHERE status = 'pending'"))
    assert dict(rows(campaign, "SELECT id, label FROM crops")) == {crop: word_for(crop) for crop in crops}
    assert rows(campaign, "SELECT sent, accepted FROM records") == [(len(crops), len(crops))] * 2
    stored = Counter(rows(campaign, "SELECT crop_id, text FROM answers"))
    assert stored == {(crop, word_for(crop)): 2 for crop in crops}


def test_a_wrong_token_gets_one_sentence(campaign, tmp_path, api):
    jazu = WarmJazu(tmp_path / "project", api, database_url=address(campaign.engine))
    jazu.environment["TELEGRAM_BOT_TOKEN"] = f"{TOKEN}-mistyped"
    sentence = "Telegram refused TELEGRAM_BOT_TOKEN; copy it again from @BotFather.\n"
    assert jazu.run("bot", fails=True).stderr == f"Error: {sentence}"
    assert jazu.run("doctor", fails=True).stdout.endswith(sentence)


def test_somebody_elses_webhook_is_named_and_left_alone(campaign, tmp_path, api):
    api.webhook = other = {"url": "http://127.0.0.1/other"}
    jazu = WarmJazu(tmp_path / "project", api, database_url=address(campaign.engine))
    assert "Another program is receiving" in jazu.run("bot", fails=True).stderr
    assert api.webhook is other


def test_the_bot_does_its_housekeeping(campaign, start_bot):
    rows(campaign, "INSERT INTO inbox (key, created_at) VALUES ('handled', now() - interval '4 days')")
    rows(campaign, "INSERT INTO tallies SELECT 'status', 'pending', 1 FROM generate_series(1, 150)")
    start_bot()
    wait_until(lambda: not rows(campaign, "SELECT FROM inbox"))
    wait_until(lambda: rows(campaign, "SELECT change FROM tallies") == [(150,)])


@pytest.mark.parametrize("webhook", [None, "http://127.0.0.1:1/updates"])
def test_a_token_that_is_revoked_while_the_bot_runs_is_reported_as_such(campaign, api, monkeypatch, webhook):
    monkeypatch.setattr("jazu.bot.app.WEBHOOK_CHECK_SECONDS", 0.1)
    keeper = BotSupervisor(campaign, TOKEN, api.url, BotOptions(rate_limit=False, webhook_url=webhook))
    with in_a_thread(keeper.run(must_start=True)):
        wait_until(lambda: api.webhook or [call for _, call, _ in api.requests].count("getUpdates") > 1)
        api.token = "revoked"
        api.push(poll_of_the_future={})
        wait_until(lambda: rows(campaign, "SELECT FROM parts WHERE is_down AND error LIKE '%was revoked%'"), 30)
