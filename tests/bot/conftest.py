import asyncio
import threading
from contextlib import ExitStack, contextmanager, suppress

import pytest

from jazu.bot.app import TelegramBot
from jazu.bot.chat import BotOptions
from tests.support.bot_api import TOKEN
from tests.support.people import Person
from tests.support.projects import add_page

ADMIN_ID = 99


@contextmanager
def in_a_thread(coroutine):
    runner = asyncio.Runner(loop_factory=asyncio.new_event_loop)
    task = runner.get_loop().create_task(coroutine)

    def run():
        with runner, suppress(asyncio.CancelledError):
            runner.get_loop().run_until_complete(task)

    thread = threading.Thread(target=run)
    thread.start()
    try:
        yield
    finally:
        task.get_loop().call_soon_threadsafe(task.cancel)
        thread.join()


@pytest.fixture
def start_bot(campaign, api, monkeypatch):
    """The real bot, over HTTP, in this process."""
    monkeypatch.setattr("jazu.pipeline.annotating.assignments.control_share", lambda *_: 0)
    with ExitStack() as stack:

        def start(**options):
            options = BotOptions(**{"admins": frozenset([ADMIN_ID]), "rate_limit": False} | options)
            stack.enter_context(in_a_thread(TelegramBot(campaign, TOKEN, api.url, options).run()))

        yield start


@pytest.fixture
def crops(campaign):
    return add_page(campaign, 6)


@pytest.fixture
def person(api, start_bot):
    start_bot()
    return Person(api, 2**40)


@pytest.fixture
def admin(api, person):
    return Person(api, ADMIN_ID)
