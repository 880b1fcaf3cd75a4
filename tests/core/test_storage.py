import os
import signal
import zipfile

import httpx
import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from jazu.migrations import VERSION_TABLE
from jazu.pipeline.learning.models import ensure_starter
from jazu.store.database import parse_url
from jazu.store.tables import metadata
from tests.support.commands import Jazu, address, free_port
from tests.support.projects import add_page, label, rows


def contents(campaign):
    tables = (table.name for table in metadata.sorted_tables if table.name != "tallies")
    return {name: sorted(rows(campaign, f"SELECT CAST(t AS text) FROM {name} t")) for name in tables}


def test_the_migrations_match_the_models(campaign):
    with campaign.engine.connect() as connection:
        options = {"version_table": VERSION_TABLE, "compare_server_default": True}
        assert compare_metadata(MigrationContext.configure(connection, opts=options), metadata) == []


def test_a_backup_moves_a_whole_project_to_an_embedded_database_and_back(campaign, new_campaign, cli, tmp_path):
    ensure_starter(campaign)
    label(campaign, dict.fromkeys(add_page(campaign, 6)[:4], "сөз"))
    assert cli("backup", tmp_path / "first.zip")[0] == 0
    embedded, external = Jazu(tmp_path / "жаңа жоба"), new_campaign()
    embedded.run("restore", "first.zip")
    embedded.run("backup", "second.zip")
    restored = Jazu(tmp_path / "unused", database_url=address(external.engine))
    restored.run("restore", "second.zip")
    assert contents(external) == contents(campaign)
    label(external, dict.fromkeys(add_page(external, 1), "жаңа"))
    assert restored.status()["accepted"] == 5


def test_restore_overwrites_nothing_unasked_nor_with_a_damaged_file(campaign, cli):
    add_page(campaign, 2)
    cli("backup", "good.zip")
    add_page(campaign, 3)
    before = contents(campaign)
    with zipfile.ZipFile("good.zip") as good, zipfile.ZipFile("damaged.zip", "w") as damaged:
        for name in good.namelist():
            damaged.writestr(name, good.read(name)[: 40 if name == "crops.copy" else None])
    assert "--replace" in cli("restore", "good.zip")[2]
    assert "damaged.zip: this is not a jazu backup" in cli("restore", "damaged.zip", "--replace")[2]
    assert contents(campaign) == before
    assert cli("restore", "good.zip", "--replace")[0] == 0
    assert len(contents(campaign)["crops"]) == 2


def test_a_backup_replaces_no_other_file(cli, tmp_path):
    (tmp_path / "thesis.zip").write_text("mine")
    assert cli("backup", "thesis.zip")[0] == 1
    assert (tmp_path / "thesis.zip").read_text() == "mine"


def test_a_database_of_a_newer_jazu_is_left_alone(campaign, cli):
    rows(campaign, f"UPDATE {VERSION_TABLE} SET version_num = 'future'")
    assert "upgrade jazu" in cli("status")[2]


@pytest.mark.parametrize("scheme", ["postgres", "postgresql", "postgresql+psycopg2"])
def test_every_usual_url_is_taken(scheme):
    assert parse_url(f"{scheme}://user@127.0.0.1/jazu").drivername == "postgresql+psycopg2"


def test_an_unreachable_database_gets_one_sentence_without_the_password(cli, monkeypatch):
    monkeypatch.setenv("JAZU_DATABASE_URL", f"postgresql://jazu:hunter22@127.0.0.1:{free_port()}/jazu")
    code, _, errors = cli("status")
    assert (code, errors.count("\n")) == (1, 1)
    assert "hunter22" not in errors


def test_a_running_jazu_brings_its_killed_database_back(tmp_path):
    jazu = Jazu(tmp_path / "project")
    pid_file = jazu.project / "postgres/data/postmaster.pid"
    with jazu.start("web") as running:
        link = running.wait_for(r"http://[\d.:]+")[0]
        running.wait_for("Ctrl-C")
        os.kill(killed := int(pid_file.read_text().split()[0]), signal.SIGKILL)
        running.wait_for("started again")
        assert int(pid_file.read_text().split()[0]) != killed
        assert httpx.get(f"{link}/healthz", trust_env=False).text == "ok"
    assert not pid_file.exists()
