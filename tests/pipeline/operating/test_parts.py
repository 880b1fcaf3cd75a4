import asyncio
from contextlib import suppress

import pytest

from jazu.bot.notices import send_alerts
from jazu.core.actors import COMMAND_LINE
from jazu.errors import JazuError
from jazu.pipeline.operating.health import is_pausing, record_outcome
from jazu.pipeline.operating.parts import Heartbeat, keep_alive
from jazu.pipeline.setup import choose
from tests.support.bot_api import TOKEN, Refusal
from tests.support.commands import wait_until
from tests.support.console import Browser
from tests.support.projects import rows
from tests.support.threads import in_a_thread


async def fail(_):
    raise RuntimeError(f"cannot use {TOKEN}")


def test_a_part_is_started_again_after_a_growing_delay(campaign, monkeypatch):
    delays = []

    async def note_delay(seconds):
        delays.append(seconds)
        if len(delays) == 8:
            raise asyncio.CancelledError

    monkeypatch.setattr("asyncio.sleep", note_delay)
    with suppress(asyncio.CancelledError):
        asyncio.run(keep_alive(campaign, Heartbeat("worker"), fail))
    assert delays == [1, 2, 4, 8, 16, 32, 60, 60]
    assert rows(campaign, "SELECT FROM parts") == [], "a part that was stopped is not missed"


def test_only_a_part_that_has_never_worked_may_end_the_command(campaign):
    async def refuse(_):
        raise JazuError("Wrong token.")

    with pytest.raises(JazuError):
        asyncio.run(keep_alive(campaign, Heartbeat("bot"), refuse, must_start=True))


def test_a_dead_part_is_named_everywhere_and_maintainers_hear_of_it_once(campaign, cli, api):
    choose(campaign, COMMAND_LINE, admins=[7])
    maintainer = Browser(campaign, "/signin")
    with in_a_thread(keep_alive(campaign, Heartbeat("worker"), fail)):
        wait_until(lambda: maintainer.get("/healthz").status_code == 503)
        api.fail("sendMessage", Refusal(502))
        for _ in range(3):
            with suppress(Exception):
                asyncio.run(send_alerts(campaign, TOKEN, api.url))
        (alert,) = api.sent[7]
        code, findings, _ = cli("doctor")
        for said in (alert["text"], findings, maintainer.get("/healthz").text, maintainer.get("/").text):
            assert ("worker" in said.lower(), "RuntimeError: cannot use" in said, TOKEN in said) == (True, True, False)
    assert (code, maintainer.get("/healthz").text) == (1, "ok")


def test_a_killed_part_is_missed_until_another_takes_over(campaign):
    adding = """INSERT INTO parts (id, kind, host, seen_at, created_at)
        VALUES (:id, 'bot', 'here', now() - :ago * interval '1 hour', now() - :ago * interval '1 hour')"""
    stranger = Browser(campaign)
    rows(campaign, adding, id="killed", ago=1)
    assert stranger.get("/healthz").text.startswith("Bot: has stopped answering")
    rows(campaign, adding, id="new", ago=0)
    assert stranger.get("/healthz").text == "ok"


def test_a_failing_job_waits_longer_each_time(campaign, monkeypatch):
    def is_waiting_after(failures, seconds):
        record_outcome(campaign, "read", None)
        monkeypatch.setattr("time.time", lambda: 1e9)
        for _ in range(failures):
            record_outcome(campaign, "read", "no")
        monkeypatch.setattr("time.time", lambda: 1e9 + seconds)
        with campaign.read() as connection:
            return is_pausing(connection, "read", 100)

    assert [is_waiting_after(*case) for case in ((1, 10), (4, 10), (9, 101))] == [False, True, False]
