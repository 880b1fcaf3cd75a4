import gc
import itertools
import os

import pytest
from hypothesis import settings
from sqlalchemy import NullPool, create_engine

from jazu.pipeline.campaign import Campaign
from jazu.store.database import connect, open_database
from jazu.store.embedded import embedded_postgres
from tests.support.bot_api import BotApi
from tests.support.commands import address

pytest_plugins = ["tests.support.guards"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")
# The settings of whoever runs the tests must not lead them to a real project, or to Telegram.
for name in [name for name in os.environ if name.startswith(("JAZU_", "TELEGRAM_"))]:
    del os.environ[name]

# TensorFlow leaves millions of objects, and walking through them again and again slows the building of its graphs.
gc.set_threshold(100_000, 20, 20)

_database_numbers = itertools.count()


@pytest.fixture(scope="session")
def postgres(tmp_path_factory):
    """The URL of a migrated database, which serves as the template of the others."""
    with embedded_postgres(tmp_path_factory.mktemp("postgres")) as url:
        open_database(url).dispose()
        yield url


@pytest.fixture
def new_campaign(postgres):
    server = create_engine(postgres.set(database="postgres"), isolation_level="AUTOCOMMIT", poolclass=NullPool)
    engines = []

    def make():
        name = f"test_{next(_database_numbers)}"
        with server.connect() as connection:
            connection.exec_driver_sql(f"CREATE DATABASE {name} TEMPLATE {postgres.database}")
        engines.append(connect(postgres.set(database=name)))
        return Campaign(engines[-1], refresh_seconds=0)

    yield make
    for engine in engines:
        engine.dispose()
        with server.connect() as connection:
            connection.exec_driver_sql(f"DROP DATABASE {engine.url.database} WITH (FORCE)")


@pytest.fixture
def campaign(new_campaign):
    return new_campaign()


@pytest.fixture
def cli(campaign, tmp_path, monkeypatch, capsys):
    """Runs a command on `campaign` in this process, and returns (exit code, output, errors)."""
    from jazu.cli.app import main

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("JAZU_DATABASE_URL", address(campaign.engine))
    monkeypatch.setattr("signal.signal", lambda *_: None)

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["jazu", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def api():
    with BotApi() as server:
        yield server
    assert server.violations == []
