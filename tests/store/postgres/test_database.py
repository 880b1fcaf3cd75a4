import pytest

from jazu.migrations import VERSION_TABLE
from jazu.store.postgres.database import parse_url
from tests.support.commands import free_port
from tests.support.projects import rows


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
