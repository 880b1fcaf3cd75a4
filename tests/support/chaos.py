"""Kills the real bot, console, worker and database at random moments, while crowds work on Telegram and in browsers."""

import os
import random
import signal
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from itertools import cycle, islice

import psutil
from sqlalchemy.exc import DBAPIError

from jazu.cli.project import open_project
from jazu.pipeline.access import Access
from jazu.pipeline.learning.models import ensure_starter
from tests.support.bot_api import LostReply, Refusal
from tests.support.browser_crowd import BrowserCrowd
from tests.support.commands import WarmJazu, free_port, wait_until
from tests.support.people import Crowd
from tests.support.projects import add_page, column, rows

FAULT_SHARE = 0.003
CROPS_A_KILL = 15
VICTIMS = ("bot", "web", "worker", "database", "bot", "web", "bot", "worker")
_FAULTS = (Refusal(500), Refusal(502), Refusal(429, retry_after=1), LostReply())


@dataclass
class Outcome:
    blows: Counter
    typed: int
    lost: int
    doubled: int
    unanswered: int  # volunteers who were left without a reply
    miscounted: int  # volunteers whose records disagree with their answers


def word_for(crop_id):
    return "сөз" + "".join("абвгдежзик"[int(digit)] for digit in str(crop_id))


def run_with_kills(folder, api, *, kills, volunteers, webhook):
    hook_port, web_port = free_port(), free_port()
    settings = {"webhook_url": f"http://127.0.0.1:{hook_port}/updates", "webhook_port": hook_port} if webhook else {}
    jazu, chance, blows = WarmJazu(folder / "project", api, web_port=web_port, **settings), random.Random(1), Counter()
    with open_project(jazu.project) as campaign, _Processes(jazu, folder / "log") as processes:
        for _ in range(4 + kills * CROPS_A_KILL // 100):
            add_page(campaign, 100)
        ensure_starter(campaign)
        rows(campaign, "UPDATE models SET read_up_to = 1e9, trust = 0.75, proved_at_labels = 1e9")
        rows(campaign, "UPDATE crops SET reading = ''")  # so that the worker's time goes into judging
        api.fault = lambda *_: chance.choice(_FAULTS) if chance.random() < FAULT_SHARE else None
        link = f"http://127.0.0.1:{web_port}/join?key={Access(campaign).invitation_key}"
        crowds = {"bot": Crowd(api, volunteers, word_for), "web": BrowserCrowd(link, 2, word_for)}
        for name in ("bot", "web", "worker"):
            processes.start(name)
        for crowd in crowds.values():
            crowd.start()
        typed_at_start = Counter()
        for victim in islice(cycle(VICTIMS), kills):
            if victim == "worker":
                _give_worker_work(campaign)
            elif chance.random() < 0.9:  # else it may still be starting
                crowd = crowds.get(victim, crowds["bot"])
                wait_until(lambda: len(crowd.typed) > typed_at_start[victim] + 1)  # noqa: B023
            time.sleep(chance.random() / 30)
            blows[victim] += 1
            if victim == "database":
                _strike_database(jazu, signal.SIGINT if blows[victim] % 4 == 0 else signal.SIGKILL)
            else:
                processes.start(victim)
            typed_at_start[victim] = len(crowds.get(victim, crowds["bot"]).typed)
        unanswered = crowds["web"].stop(120) + crowds["bot"].stop(120)
        wait_until(lambda: not api.waiting and not rows(campaign, "SELECT FROM inbox WHERE payload IS NOT NULL"))
        who = "coalesce(CAST(telegram_id AS text), name)"
        joined = "answers a JOIN volunteers v ON v.id = volunteer_id"
        stored = Counter(map(tuple, rows(campaign, f"SELECT {who}, crop_id, raw_text FROM {joined}")))
        miscounted = column(campaign, _MISCOUNTED)[0]
    assert "Traceback" not in (log := (folder / "log").read_text()), log
    typed = Counter((str(who), crop, text) for crowd in crowds.values() for (who, crop), text in crowd.typed.items())
    return Outcome(blows, len(typed), (typed - stored).total(), (stored - typed).total(), unanswered, miscounted)


_MISCOUNTED = """SELECT count(*) FROM records r WHERE (sent, accepted) <> (
    SELECT count(*), count(*) FILTER (WHERE text = label)
    FROM answers JOIN crops c ON c.id = crop_id WHERE volunteer_id = r.volunteer_id)"""


class _Processes:
    def __init__(self, jazu, log):
        self._jazu, self._log, self._running = jazu, log.open("ab"), {}

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for name in list(self._running):
            self._kill(name)
        self._log.close()

    def start(self, command):
        """In place of the last one, which is killed."""
        if command in self._running:
            assert self._running[command].poll() is None, f"{command} has ended by itself; see {self._log.name}"
            self._kill(command)
        arguments = [command, *["--queue", "read"] * (command == "worker")]
        self._running[command] = self._jazu.launch(arguments, self._jazu.environment, self._log, self._log)

    def _kill(self, command):
        (process := self._running.pop(command)).kill()
        process.wait()


def _give_worker_work(campaign):
    """Wait until it is in the middle of judging some crops again."""
    marking = """INSERT INTO stale_crops SELECT id FROM crops WHERE readers > 0 ORDER BY random_rank LIMIT 60
        ON CONFLICT DO NOTHING"""
    marked = []

    def has_begun():
        with suppress(DBAPIError):
            if not marked:
                rows(campaign, marking)
                marked.extend(column(campaign, "SELECT greatest(count(*), 1) FROM stale_crops"))
            return column(campaign, "SELECT count(*) FROM stale_crops") < marked

    wait_until(has_begun)


def _strike_database(jazu, number):
    with suppress(FileNotFoundError, IndexError, psutil.NoSuchProcess):  # it is down already
        server = psutil.Process(int((jazu.project / "postgres/data/postmaster.pid").read_text().split()[0]))
        for process in [server, *(server.children() if number == signal.SIGKILL else ())]:
            with suppress(ProcessLookupError):
                os.kill(process.pid, number)
