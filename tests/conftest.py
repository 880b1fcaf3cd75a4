import gc
import itertools
import os
from contextlib import nullcontext
from pathlib import Path

import pytest
from hypothesis import settings
from sqlalchemy import NullPool, create_engine

from jazu.pipeline.campaign import Campaign
from jazu.store.postgres.database import connect, open_database
from jazu.store.postgres.embedded import embedded_postgres
from tests.support.bot_api import BotApi
from tests.support.commands import address
from tests.support.pooler import pgbouncer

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
    programs = Path(named) if (named := os.environ.get("TEST_POSTGRES_BIN")) else None
    with embedded_postgres(tmp_path_factory.mktemp("postgres"), programs) as url:
        engine = open_database(url)
        with engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
            for command in ("ALTER SYSTEM SET fsync = off", "SELECT pg_reload_conf()"):  # no test cuts the power
                connection.exec_driver_sql(command)
        engine.dispose()
        yield url


@pytest.fixture(scope="session")
def way_in(postgres):
    """The URL by which jazu reaches that server."""
    with pgbouncer(postgres, mode) if (mode := os.environ.get("TEST_PGBOUNCER")) else nullcontext(postgres) as url:
        yield url


@pytest.fixture
def new_campaign(postgres, way_in):
    server = create_engine(postgres.set(database="postgres"), isolation_level="AUTOCOMMIT", poolclass=NullPool)
    engines = []

    def make():
        name = f"test_{next(_database_numbers)}"
        with server.connect() as connection:
            connection.exec_driver_sql(f"CREATE DATABASE {name} TEMPLATE {postgres.database}")
        engines.append(connect(way_in.set(database=name)))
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
