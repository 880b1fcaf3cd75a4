import os
import signal

import httpx
import psutil

from jazu.cli.project import open_project
from jazu.core.actors import COMMAND_LINE
from jazu.pipeline.setup import connect_bot, pasted_token
from jazu.store.postgres.embedded import major_of
from jazu.store.postgres.programs import Build, known_builds
from tests.support.bot_api import TOKEN
from tests.support.commands import Jazu, free_port, wait_until
from tests.support.projects import add_page, column, label


def test_a_running_jazu_comes_back_from_a_killed_database_and_a_killed_process(tmp_path):
    jazu = Jazu(tmp_path / "project", web_port=(port := free_port()), training_minutes=0)
    pid_file = jazu.project / "postgres/data/postmaster.pid"
    with jazu.start("run") as running:
        running.wait_for("Ctrl-C")
        os.kill(killed := int(pid_file.read_text().split()[0]), signal.SIGKILL)
        running.wait_for("started again")
        assert int(pid_file.read_text().split()[0]) != killed
        wait_until(lambda: httpx.get(f"http://127.0.0.1:{port}/healthz", trust_env=False).text == "ok")
        psutil.Process(running.process.pid).children()[0].kill()
        running.wait_for("(?s)starts again.*Ctrl-C")
        with httpx.Client(trust_env=False, follow_redirects=True) as browser:
            wait_until(lambda: "ended by the signal 9" in browser.get(running.wait_for(r"http\S+/signin\S+")[0]).text)
        assert running.interrupt() == 0
    assert not pid_file.exists()


def test_the_machines_postgres_is_preferred_to_pypis(tmp_path, monkeypatch):
    for name in ("postgres", "initdb"):
        (tmp_path / name).write_text("#!/bin/sh\necho 'postgres (PostgreSQL) 14.2 (Homebrew)'\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    builds = known_builds(None)
    assert builds.index(Build(tmp_path, 14)) < [build.is_from_pypi for build in builds].index(True)


def test_a_project_keeps_its_major_version_until_it_is_moved(tmp_path, cli, monkeypatch):
    oldest, *_, newest = sorted(known_builds(None), key=lambda build: build.major)
    monkeypatch.delenv("JAZU_DATABASE_URL")
    monkeypatch.setenv("JAZU_POSTGRES_BIN", str(oldest.folder))
    with open_project() as campaign:
        label(campaign, dict.fromkeys(add_page(campaign, 2), "сөз"))
        connect_bot(campaign, COMMAND_LINE, TOKEN, "jazu_test_bot")
        monkeypatch.setenv("JAZU_POSTGRES_BIN", str(newest.folder))
        assert "Stop it first" in cli("upgrade-postgres")[2]
    assert major_of(tmp_path / "jazu-data/postgres") == oldest.major
    assert f"from PostgreSQL {oldest.major} to {newest.major}" in cli("upgrade-postgres")[1]
    monkeypatch.delenv("JAZU_POSTGRES_BIN")
    with open_project() as campaign:
        assert campaign.engine.dialect.server_version_info[0] == newest.major
        assert (column(campaign, "SELECT label FROM crops"), pasted_token(campaign)) == (["сөз"] * 2, TOKEN)
    (tmp_path / "jazu-data/postgres/data/PG_VERSION").write_text("99\n")
    assert "made by PostgreSQL 99, which is not on this machine" in cli("status")[2]
