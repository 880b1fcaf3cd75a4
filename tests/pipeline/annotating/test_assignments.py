import itertools
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from jazu.pipeline.annotating.answers import skip_crop, submit_answer
from jazu.pipeline.campaign import Campaign
from jazu.store.postgres.database import connect
from tests.support.projects import FixedChance, ScriptedVolunteer, add_page, column, explain, label, rows


def race(campaign, racers, work):
    """Each racer has a connection of their own, and all start together."""
    engines = [connect(campaign.engine.url) for _ in range(racers)]
    volunteers = [ScriptedVolunteer(Campaign(engine)) for engine in engines]
    start = threading.Barrier(racers)

    def run(volunteer):
        start.wait()
        return work(volunteer)

    with ThreadPoolExecutor(racers) as pool:
        results = list(pool.map(run, volunteers))
    for engine in engines:
        engine.dispose()
    return results


def test_a_lease_is_on_the_disk_before_its_crop_is_shown(campaign):
    add_page(campaign, 1)
    noting = """CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        INSERT INTO settings VALUES ('waits', current_setting('synchronous_commit')); RETURN NULL; END $$"""
    rows(campaign, noting)
    try:
        rows(campaign, "CREATE TRIGGER note AFTER INSERT ON assignments FOR EACH ROW EXECUTE FUNCTION note()")
        ScriptedVolunteer(campaign).take()
    finally:
        rows(campaign, "DROP FUNCTION note CASCADE")
    assert column(campaign, "SELECT value FROM settings WHERE name = 'waits'") == ["on"]


def test_racing_volunteers_never_get_a_crop_beyond_its_need(campaign):
    crops = add_page(campaign, 8)
    taken = Counter(race(campaign, 30, ScriptedVolunteer.take))
    assert taken == dict.fromkeys(crops, 2) | {None: 14}


def test_racing_volunteers_finish_every_crop_with_two_answers(campaign):
    crops = add_page(campaign, 120)

    def work(volunteer):
        while crop := volunteer.take():
            assert volunteer.answer(crop, "сөз")

    race(campaign, 16, work)
    assert Counter(column(campaign, "SELECT crop_id FROM answers")) == dict.fromkeys(crops, 2)
    assert set(column(campaign, "SELECT status FROM crops")) == {"accepted"}
    assert rows(campaign, "SELECT sum(sent), sum(accepted) FROM records") == [(240, 240)]


def test_an_ended_lease_goes_to_somebody_else_and_the_late_answer_still_counts(campaign):
    (crop,) = add_page(campaign, 1)
    slow, second, third = (ScriptedVolunteer(campaign) for _ in range(3))
    assert [slow.take(), second.take(), third.take()] == [crop, crop, None]
    rows(campaign, "UPDATE assignments SET expires_at = now() - interval '1 second'")
    assert third.take() == crop
    assert submit_answer(campaign, slow.now, crop, "сөз")
    assert submit_answer(campaign, third.now, crop, "сөз")
    assert explain(campaign, crop).label == "сөз"
    assert second.take() is None


def test_nobody_gets_a_crop_again_or_reads_a_page_through(campaign):
    crops, volunteer, order = add_page(campaign, 40), ScriptedVolunteer(campaign), []
    while crop := volunteer.take():
        assert volunteer.take() == crop
        order.append(crop)
        assert volunteer.answer(crop, "сөз") if crop % 2 else skip_crop(campaign, volunteer.now, crop)
    assert sorted(order) == crops
    assert sum(later == earlier + 1 for earlier, later in itertools.pairwise(order)) < 10


def test_half_done_crops_come_first(campaign):
    crops = add_page(campaign, 40)
    ScriptedVolunteer(campaign).answer(crops[17], "сөз")
    assert ScriptedVolunteer(campaign).take() == crops[17]


def test_control_words_stop_when_real_work_has_run_out(campaign):
    *known, real = add_page(campaign, 4)
    label(campaign, dict.fromkeys(known, "сөз"))
    rows(campaign, "UPDATE crops SET is_control = label IS NOT NULL")
    volunteer = ScriptedVolunteer(campaign, FixedChance(0.0))
    control = volunteer.take()
    assert control in known
    volunteer.answer(control, "басқа")
    assert explain(campaign, control).label == "сөз"
    label(campaign, {real: "сөз"})
    assert volunteer.take() is None


def test_untouched_crops_come_in_the_order_of_their_positions(campaign):
    crops, volunteer, order = add_page(campaign, 6), ScriptedVolunteer(campaign), []
    rows(campaign, "UPDATE crops SET queue_position = -id")
    while crop := volunteer.take():
        order.append(crop)
        volunteer.answer(crop, "сөз")
    assert order == crops[::-1]
