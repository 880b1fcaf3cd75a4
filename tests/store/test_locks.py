"""Each test holds one transaction open, and watches whether another waits for it or goes round it."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from jazu.core.actors import COMMAND_LINE, NotAllowed
from jazu.pipeline.annotating.tasks import put_back_expired
from jazu.pipeline.judging.moderating import decide
from jazu.store.consensus import verdicts
from tests.support.commands import wait_until
from tests.support.projects import ScriptedVolunteer, add_page, column, explain, rows

_WAITING = """SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"""


@contextmanager
def held_up(campaign, statement, work):
    """Yield the transaction that ran the statement, and the work's future once that has ended or is waiting."""
    with ThreadPoolExecutor(1) as threads, campaign.engine.begin() as connection:
        connection.exec_driver_sql(statement)
        future = threads.submit(work)
        wait_until(lambda: future.done() or rows(campaign, _WAITING))
        yield connection, future


def test_an_answer_waits_for_a_ban_that_is_under_way(campaign):
    (crop,), volunteer = add_page(campaign, 1), ScriptedVolunteer(campaign)
    banning = "UPDATE volunteers SET standing = 'banned'"
    with held_up(campaign, banning, lambda: volunteer.answer(crop, "сөз")) as (
        _,
        work,
    ):
        pass
    with pytest.raises(NotAllowed):
        work.result()


def test_a_verdict_sees_the_answer_that_is_being_stored_beside_it(campaign):
    (crop,), first, second = add_page(campaign, 1), ScriptedVolunteer(campaign), ScriptedVolunteer(campaign)
    storing = f"""SELECT FROM crops FOR NO KEY UPDATE;
        INSERT INTO answers (crop_id, volunteer_id, raw_text, text) VALUES ({crop}, {first.id}, 'сөз', 'сөз')"""
    with held_up(campaign, storing, lambda: second.answer(crop, "сөз")):
        pass
    assert explain(campaign, crop).label == "сөз"


def test_the_search_for_a_crop_goes_round_one_that_is_locked(campaign):
    locked, free = add_page(campaign, 2)
    rows(campaign, "UPDATE queue SET position = crop_id")
    taking = ScriptedVolunteer(campaign).take
    with held_up(campaign, f"SELECT FROM crops WHERE id = {locked} FOR NO KEY UPDATE", taking) as (_, work):
        assert work.done()
    assert work.result() == free


def test_the_last_free_crop_is_waited_for(campaign):
    (crop,) = add_page(campaign, 1)
    with held_up(campaign, "SELECT FROM crops FOR NO KEY UPDATE", ScriptedVolunteer(campaign).take) as (_, work):
        assert not work.done()
    assert work.result() == crop


def test_putting_crops_back_and_claiming_stale_ones_pass_over_a_locked_one(campaign):
    locked, free = add_page(campaign, 2)
    rows(campaign, "UPDATE queue SET full_until = now(); INSERT INTO stale_crops SELECT id FROM crops")

    def tidy():
        put_back_expired(campaign)
        with campaign.engine.begin() as connection:
            return verdicts.claim_stale_crops(connection, 0, 10)

    with held_up(campaign, f"SELECT FROM crops WHERE id = {locked} FOR NO KEY UPDATE", tidy) as (_, work):
        assert work.done()
    claimed, busy = work.result()
    assert (list(claimed), busy) == ([free], [locked])
    assert column(campaign, "SELECT crop_id FROM queue WHERE full_until IS NULL") == [free]


def test_records_are_locked_in_the_order_of_their_ids(campaign):
    (crop,), lower, higher = add_page(campaign, 1), ScriptedVolunteer(campaign), ScriptedVolunteer(campaign)
    higher.answer(crop, "сөз")
    lower.answer(crop, "бала")
    locking = "SELECT FROM records WHERE volunteer_id = {} FOR UPDATE NOWAIT"
    with held_up(campaign, locking.format(lower.id), lambda: decide(campaign, COMMAND_LINE, crop, "сөз")) as (
        own,
        work,
    ):
        assert not work.done()
        own.exec_driver_sql(locking.format(higher.id))
    work.result()


def test_an_ended_lease_is_not_renewed_once_others_hold_its_crop(campaign):
    (crop,) = add_page(campaign, 1)
    slow = ScriptedVolunteer(campaign)
    slow.take()
    rows(campaign, "UPDATE tasks SET expires_at = now()")
    assert [ScriptedVolunteer(campaign).take() for _ in range(2)] == [crop, crop]
    assert slow.take() is None
