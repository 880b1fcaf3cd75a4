import itertools
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from jazu.core.actors import COMMAND_LINE
from jazu.pipeline.annotating.answers import skip_crop, submit_answer, undo_answer
from jazu.pipeline.annotating.tasks import take_task
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.judging.moderating import decide, set_banned
from jazu.pipeline.scans.documents import pause_document
from jazu.store.postgres.database import connect
from jazu.store.tasks import queue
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
        rows(campaign, "CREATE TRIGGER note AFTER INSERT ON tasks FOR EACH ROW EXECUTE FUNCTION note()")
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
    rows(campaign, "UPDATE tasks SET expires_at = now() - interval '1 second'")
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
    rows(campaign, "UPDATE queue SET position = -crop_id")
    while crop := volunteer.take():
        order.append(crop)
        volunteer.answer(crop, "сөз")
    assert order == crops[::-1]


def test_a_volunteer_keeps_what_they_hold_before_getting_more(campaign):
    add_page(campaign, 3)
    volunteer = ScriptedVolunteer(campaign)

    def take(ahead):
        return take_task(campaign, volunteer.now, FixedChance(1.0), ahead=ahead)

    assert take(1) is None
    first, second = take(0), take(1)
    assert first.items != second.items
    assert (take(0), take(1)) == (first, second) == volunteer.now.tasks
    volunteer.answer(first.items[0].crop_id, "сөз")
    assert take(0) == second
    assert take(1) not in (None, first, second)
    assert len(column(campaign, "SELECT id FROM tasks")) == 2


def test_a_lease_looks_again_whether_its_crop_has_room(campaign, monkeypatch):
    """A search that began before the last lease was committed still finds the crop free."""
    full, free = add_page(campaign, 2)
    rows(campaign, "UPDATE queue SET position = crop_id")
    assert [ScriptedVolunteer(campaign).take() for _ in range(2)] == [full, full]
    search, outdated = queue.lock_free_crop, [full]
    monkeypatch.setattr(queue, "lock_free_crop", lambda *a, **k: outdated.pop() if outdated else search(*a, **k))
    assert ScriptedVolunteer(campaign).take() == free


def test_the_queue_holds_only_the_crops_that_want_answers(campaign):
    done, half_done, untouched = add_page(campaign, 3)
    _, second = label(campaign, {done: "сөз"})
    ScriptedVolunteer(campaign).answer(half_done, "сөз")
    wanted = "SELECT crop_id, answers_wanted FROM queue"
    assert dict(rows(campaign, wanted)) == {half_done: 1, untouched: 2}
    undo_answer(campaign, second.now)
    assert dict(rows(campaign, wanted)) == {done: 1, half_done: 1, untouched: 2}


def test_a_paused_documents_crop_stays_out_when_it_reopens_and_is_no_control_word(campaign):
    reopened, known = add_page(campaign, 2)
    first, _ = label(campaign, {reopened: "сөз"})
    decide(campaign, COMMAND_LINE, known, "бала")
    pause_document(campaign, COMMAND_LINE, 1, True)
    set_banned(campaign, COMMAND_LINE, first.id, True)
    (other,) = add_page(campaign, 1)
    assert ScriptedVolunteer(campaign, FixedChance(0.0)).take() == other
    pause_document(campaign, COMMAND_LINE, 1, False)
    assert [ScriptedVolunteer(campaign, FixedChance(chance)).take() for chance in (0.0, 1.0)] == [known, reopened]
