import pytest
from sqlalchemy import text
from sqlalchemy.exc import IntegrityError, OperationalError

from jazu.store.postgres.prepared import Prepared, later
from jazu.store.postgres.trips import end_transaction, quick_connection, quick_transaction
from tests.support.projects import column

ADD = Prepared("INSERT INTO settings VALUES (:name, 'trip')")
COUNT = Prepared("SELECT count(*) FROM settings WHERE value = 'trip'")


def stored(campaign):
    return column(campaign, "SELECT name FROM settings WHERE value = 'trip' ORDER BY name")


@pytest.mark.parametrize("opening", [quick_connection, quick_transaction])
def test_every_statement_sees_what_was_put_off_and_the_rest_is_sent_at_the_end(campaign, opening):
    with opening(campaign.engine) as connection:
        later(connection, [ADD(name="a")])
        assert COUNT.scalar(connection) == 1
        later(connection, [ADD(name="b")])
        assert connection.scalar(text("SELECT count(*) FROM settings WHERE value = 'trip'")) == 2
        later(connection, [ADD(name="c")])
    assert stored(campaign) == ["a", "b", "c"]


def test_a_transaction_stays_unseen_until_it_ends(campaign):
    with quick_transaction(campaign.engine) as connection:
        connection.execute(text("INSERT INTO settings VALUES ('a', 'trip')"))
        assert stored(campaign) == []
        end_transaction(connection)
        assert (COUNT.scalar(connection), stored(campaign)) == (1, ["a"])


@pytest.mark.parametrize("failure", [KeyboardInterrupt, IntegrityError])
def test_a_failed_transaction_leaves_nothing_in_the_table_or_on_its_connection(campaign, failure):
    def fail():
        with quick_transaction(campaign.engine) as connection:
            ADD.run(connection, name="a")
            later(connection, [ADD(name="b"), ADD(name="a")])
            if failure is KeyboardInterrupt:
                raise failure

    with pytest.raises(failure):
        fail()
    with campaign.engine.connect() as connection:  # the same one, from the pool
        later(connection, [ADD(name="never committed")])
        assert COUNT.scalar(connection) == 1
    assert stored(campaign) == []


def test_a_connection_that_is_lost_before_the_commit_is_an_error(campaign):
    def lose():
        with quick_transaction(campaign.engine) as connection:
            ADD.run(connection, name="a")
            own = connection.scalar(text("SELECT pg_backend_pid()"))
            column(campaign, "SELECT pg_terminate_backend(:own, 5000)", own=own)

    with pytest.raises(OperationalError):
        lose()
    assert stored(campaign) == []
