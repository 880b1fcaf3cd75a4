from jazu.core.actors import COMMAND_LINE
from jazu.pipeline.judging.moderating import set_banned
from jazu.pipeline.scans.editing import save_boxes
from jazu.segmentation.geometry import Box
from jazu.store.tables import metadata
from tests.support.commands import wait_until
from tests.support.people import crop_in
from tests.support.projects import ScriptedVolunteer, add_page, explain, rows


def test_forget_me_erases_identity_and_keeps_labels(campaign, person):
    done, half_done = add_page(campaign, 2)
    ScriptedVolunteer(campaign).answer(done, "сөз")
    person.say("/getImage")
    person.say("сөз", reply_to=person.say("сөз"))
    person.press(person.say("/forget_me"), "forget")
    person.next()
    wait_until(lambda: not rows(campaign, "SELECT FROM inbox WHERE payload IS NOT NULL"))
    everything = str([rows(campaign, f"SELECT CAST(t AS text) FROM {name} t") for name in metadata.tables])
    assert str(person.id) not in everything
    assert explain(campaign, done).label == "сөз"
    assert crop_in(person.say("/getImage")) is None, "nobody is their own second volunteer"
    assert explain(campaign, half_done).label is None


def test_somebody_who_comes_back_is_not_both_volunteers_of_a_reopened_crop(campaign, person):
    (crop,) = add_page(campaign, 1)
    (other := ScriptedVolunteer(campaign)).answer(crop, "сөз")
    for message in ("/getImage", "сөз"):
        person.say(message)
    person.press(person.say("/forget_me"), "forget")
    person.next()
    set_banned(campaign, COMMAND_LINE, other.id, True)
    assert explain(campaign, crop).status == "pending"
    assert crop_in(person.say("/getImage")) is None


def test_forget_me_works_after_a_box_was_edited(campaign, person):
    (crop,) = add_page(campaign, 1)
    for message in ("/getImage", "сөз"):
        person.say(message)
    save_boxes(campaign, COMMAND_LINE, explain(campaign, crop).page_id, [crop], [Box(20, 100, 90, 30)], [])
    person.press(person.say("/forget_me"), "forget")
    person.next()
    assert rows(campaign, "SELECT name, telegram_id FROM volunteers") == [("", None)]


def test_a_notice_comes_when_new_work_does(campaign, person):
    person.press(person.say("/getImage"), "notify")
    person.next()
    add_page(campaign, 1)
    assert person.next()["text"] == "New words have arrived."
