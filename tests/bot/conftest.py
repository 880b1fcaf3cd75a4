from contextlib import ExitStack

import pytest

from jazu.bot.app import TelegramBot
from jazu.bot.chat import BotOptions
from jazu.core.actors import COMMAND_LINE
from jazu.pipeline.operating.parts import Heartbeat
from jazu.pipeline.setup import choose
from tests.support.bot_api import TOKEN
from tests.support.people import Person
from tests.support.projects import add_page
from tests.support.threads import in_a_thread

ADMIN_ID = 99


@pytest.fixture
def start_bot(campaign, api, monkeypatch):
    """The real bot, over HTTP, in this process."""
    monkeypatch.setattr("jazu.pipeline.annotating.tasks.control_share", lambda *_: 0)
    monkeypatch.setattr("jazu.bot.notices.NOTICE_SECONDS", 0.1)
    with ExitStack() as stack:

        def start(rate_limit=False, **choices):
            choose(campaign, COMMAND_LINE, admins=[ADMIN_ID], **choices)
            options = BotOptions(rate_limit=rate_limit)
            stack.enter_context(in_a_thread(TelegramBot(campaign, TOKEN, api.url, options).run(Heartbeat("bot"))))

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
