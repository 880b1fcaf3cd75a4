"""The whole bot, the leaderboards, the console and the commands."""

import gc
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import httpx
import psutil

from benchmarks.scale.answering import milliseconds
from benchmarks.scale.filling import WORD, truths
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.status import campaign_status
from jazu.store.volunteers.leaderboards import Period, leaderboard
from tests.support.bot_api import BotApi
from tests.support.commands import Jazu
from tests.support.people import Crowd
from tests.support.projects import column, rows

LIBRARIES_OF_STATUS = "import os, psycopg2, pydantic_settings, sqlalchemy.dialects.postgresql, typer; os._exit(0)"
SOAK_ANSWERS = 200_000
BOT_VOLUNTEERS, WARM_UP_SECONDS, BOT_SECONDS = 200, 5, 60
CONSOLE_PAGES = (
    *("/", "/review", "/review?queue=audit", "/review?queue=doubted", "/review?q=ә", "/pages", "/pages?from=9000"),
    *("/pages/1", "/volunteers", "/volunteers?from=9000", "/export", "/annotate", "/crops/1/context", "/metrics"),
    *("/pages/1/text", "/documents", "/documents?from=9000", "/settings"),
    *(f"/search?q={words}" for words in ("қ", "ка", "бір", "мектеп", "аәбқе", "жоқсөз", "және бір", "а б", "мектеп ә")),
)


class PlainJazu(Jazu):
    module = "benchmarks.scale.plain_bot"


def measure_counts(campaign: Campaign) -> None:
    with campaign.read() as connection:
        works = {f"leaderboard {period}": partial(leaderboard, connection, period, 500, 9000) for period in Period}
        for name, work in (works | {"status": partial(campaign_status, campaign)}).items():
            print(f"{name}: slowest of 5 {max(milliseconds(work) for _ in range(5)):.0f} ms")


def measure_console(project: Path) -> None:
    with Jazu(project).start("web") as running:
        link = running.wait_for(r"(http\S+)/signin\S+")
        with httpx.Client(base_url=link[1], trust_env=False, follow_redirects=True, timeout=60) as browser:
            csrf = browser.get(link[0]).text.partition('name="csrf" value="')[2].partition('"')[0]
            browser.post("/annotate/name", data={"csrf": csrf, "name": f"Timer {time.time()}"})
            for path in CONSOLE_PAGES:
                times = [milliseconds(lambda path=path: browser.get(path).raise_for_status()) for _ in range(5)]
                print(f"console {path}: median of 5 {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms")


def measure_commands(project: Path) -> None:
    jazu = Jazu(project)
    runs = {f"jazu {name}": partial(jazu.run, name) for name in ("status", "--help")}
    runs["floor: starting Python"] = partial(subprocess.run, [sys.executable, "-c", "pass"])
    runs["floor: and importing its libraries"] = partial(subprocess.run, [sys.executable, "-c", LIBRARIES_OF_STATUS])
    for name, run in runs.items():
        print(f"{name}: median of 9 {statistics.median(milliseconds(run) for _ in range(9)):.0f} ms")


@contextmanager
def busy_bot(
    project: Path, campaign: Campaign, *, rate_limit: bool, without: str = ""
) -> Iterator[tuple[BotApi, psutil.Process]]:
    """The stand-in for Telegram and the crowd share the machine with the bot and PostgreSQL."""
    rows(campaign, "TRUNCATE inbox, shown_photos, telegram_files, tasks, task_items")  # of an earlier run's stand-in
    rows(campaign, "UPDATE queue SET full_until = NULL WHERE full_until IS NOT NULL")
    with (
        BotApi() as api,
        (PlainJazu if without else Jazu)(project, api, rate_limit=int(rate_limit)).start(
            without or "bot", PYTHONPATH=str(Path.cwd())
        ) as bot,
    ):
        bot.wait_for("The bot is running")
        Crowd(api, BOT_VOLUNTEERS, truths(campaign)).start()
        gc.freeze()  # A long collection in this process would bunch the times that the stand-in notes.
        time.sleep(WARM_UP_SECONDS)
        yield api, psutil.Process(bot.process.pid)


def answers_stored(campaign: Campaign) -> int:
    return column(campaign, "SELECT sum(sent) FROM records")[0]


def measure_memory(project: Path, campaign: Campaign) -> None:
    with busy_bot(project, campaign, rate_limit=False) as (api, bot):
        before = answers_stored(campaign)
        for due in range(0, SOAK_ANSWERS + 1, SOAK_ANSWERS // 20):
            while answers_stored(campaign) - before < due:
                api.forget_the_past()
                time.sleep(2)
            memory = bot.memory_info()  # The system may take back pages of files, which would hide a leak.
            own = memory.rss - getattr(memory, "shared", 0)
            print(f"after {due} answers: {memory.rss / 2**20:.0f} MB, {own / 2**20:.0f} MB without files", flush=True)


def measure_floor_of_bot() -> None:
    with BotApi() as api, subprocess.Popen([sys.executable, "-m", "benchmarks.scale.bare_bot", api.url]) as bot:
        try:
            crowd = Crowd(api, BOT_VOLUNTEERS, lambda _: WORD)
            crowd.start()
            time.sleep(WARM_UP_SECONDS)
            before = len(crowd.typed)
            time.sleep(BOT_SECONDS / 3)
            print(f"floor: only sending a photo: {(len(crowd.typed) - before) * 3 / BOT_SECONDS:.0f} a second")
        finally:
            bot.kill()


def measure_bot(project: Path, campaign: Campaign, *, rate_limit: bool) -> None:
    if not rate_limit:
        measure_floor_of_bot()
    with busy_bot(project, campaign, rate_limit=rate_limit) as (api, bot):
        before = answers_stored(campaign)
        time.sleep(BOT_SECONDS)
        rate, memory = (answers_stored(campaign) - before) / BOT_SECONDS, bot.memory_info().rss
    sends = [(moment, sent["chat_id"]) for moment, method, sent in api.requests if method.startswith("send")]
    busiest = max(
        sum(moment <= other < moment + 1 for other, _ in sends[n : n + 999]) for n, (moment, _) in enumerate(sends)
    )
    last: dict[str, float] = {}
    gaps = []
    for moment, chat in sends:
        gaps.append(moment - last.get(chat, 0))
        last[chat] = moment
    print(
        f"bot, limiter {'on' if rate_limit else 'off'}: {rate:.0f} answers a second, {memory / 2**20:.0f} MB,", end=" "
    )
    print(f"{busiest} messages in the busiest second, at least {min(gaps):.2f} s apart in a chat")


def measure_aids(project: Path, campaign: Campaign) -> None:
    """In turns, and then in the opposite order, so that a drift of the machine's speed favours none."""
    ways = ["", "prepared", "aiohttp"]
    for without in ways + ways[::-1]:
        with busy_bot(project, campaign, rate_limit=False, without=without) as (_, bot):
            before = answers_stored(campaign)
            time.sleep(BOT_SECONDS / 3)
            rate, memory = (answers_stored(campaign) - before) * 3 / BOT_SECONDS, bot.memory_info().rss
        print(
            f"bot {f'without {without}' if without else 'as it is'}: {rate:.0f} a second, {memory / 2**20:.0f} MB",
            flush=True,
        )
    measure_floor_of_bot()
