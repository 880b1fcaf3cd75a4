"""Kills the real bot and its database at random moments while a crowd works."""

import os
import random
import signal
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

import psutil

from jazu.cli.project import open_project
from tests.support.bot_api import LostReply, Refusal
from tests.support.commands import Jazu, free_port, wait_until
from tests.support.people import Crowd
from tests.support.projects import add_page, rows

FAULT_SHARE = 0.01
_FAULTS = (Refusal(500), Refusal(502), Refusal(429, retry_after=1), LostReply())


@dataclass
class Outcome:
    blows: Counter
    typed: int
    lost: int
    doubled: int
    stranded: int  # volunteers who were left without a reply


def word_for(crop_id):
    return "сөз" + "".join("абвгдежзик"[int(digit)] for digit in str(crop_id))


def run_with_kills(folder, api, *, kills, answers, volunteers, webhook):
    """Blows to the database that spare the bot come on top of the `kills`."""
    port = free_port()
    settings = {"webhook_url": f"http://127.0.0.1:{port}/updates", "webhook_port": port} if webhook else {}
    jazu, chance, blows = Jazu(folder / "project", api, **settings), random.Random(1), Counter()
    with open_project(jazu.project) as campaign:
        add_page(campaign, answers)
    api.fault = lambda *_: chance.choice(_FAULTS) if chance.random() < FAULT_SHARE else None
    crowd = Crowd(api, volunteers, word_for, answers)
    crowd.start()
    for kill in range(kills):
        with jazu.start("bot") as bot:
            due = max(len(crowd.typed) + 1, (kill + chance.random()) * answers * 0.8 / kills)
            _wait_for_answers(crowd, bot, min(due, answers))
            if kill % 10 in (1, 3):
                blows["database killed" if kill % 10 == 1 else "database restarted"] += 1
                _strike_database(jazu, signal.SIGKILL if kill % 10 == 1 else signal.SIGINT)
                bot.wait_for("started again")
                _wait_for_answers(crowd, bot, min(len(crowd.typed) + 1, answers))
            time.sleep(chance.random() / 20)
            bot.kill()
            blows["bot and database killed" if kill % 3 == 2 else "bot killed"] += 1
            if kill % 3 == 2:
                _strike_database(jazu, signal.SIGKILL)
    with jazu.start("bot") as bot, open_project(jazu.project) as campaign:
        crowd.wait(120 + answers / 20)
        wait_until(lambda: not api.waiting and not rows(campaign, "SELECT FROM inbox WHERE payload IS NOT NULL"))
        joined = "answers a JOIN volunteers v ON v.id = volunteer_id"
        stored = Counter(map(tuple, rows(campaign, f"SELECT telegram_id, crop_id, raw_text FROM {joined}")))
        bot.wait_for("The bot is running")
        assert "Traceback" not in bot.output, bot.output
    typed = Counter((*key, text) for key, text in crowd.typed.items())
    stranded = volunteers - len(crowd.finished)
    return Outcome(blows, len(typed), (typed - stored).total(), (stored - typed).total(), stranded)


def _wait_for_answers(crowd, bot, count):
    bot.wait_for("The bot is running")
    wait_until(lambda: len(crowd.typed) >= count or bot.process.poll() is not None)
    assert bot.process.poll() is None, bot.output


def _strike_database(jazu, number):
    server = psutil.Process(int((jazu.project / "postgres/data/postmaster.pid").read_text().split()[0]))
    for process in [server, *(server.children() if number == signal.SIGKILL else ())]:
        with suppress(ProcessLookupError):
            os.kill(process.pid, number)
