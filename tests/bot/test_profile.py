from jazu.store.tables import metadata
from tests.support.commands import wait_until
from tests.support.people import crop_in
from tests.support.projects import ScriptedVolunteer, add_page, explain, rows


def test_forget_me_erases_identity_and_keeps_labels(campaign, person):
    done, half_done = add_page(campaign, 2)
    ScriptedVolunteer(campaign).answer(done, "сөз")
    for message in ("/getImage", "сөз", "сөз"):
        person.say(message)
    person.press(person.say("/forget_me"), "forget")
    person.next()
    wait_until(lambda: not rows(campaign, "SELECT FROM inbox WHERE payload IS NOT NULL"))
    everything = str([rows(campaign, f"SELECT CAST(t AS text) FROM {name} t") for name in metadata.tables])
    assert str(person.id) not in everything
    assert explain(campaign, done).label == "сөз"
    assert crop_in(person.say("/getImage")) is None, "nobody is their own second volunteer"
    assert explain(campaign, half_done).status == "pending"


def test_a_notice_comes_when_new_work_does(campaign, person):
    person.press(person.say("/getImage"), "notify")
    person.next()
    add_page(campaign, 1)
    assert person.next()["text"] == "New words have arrived."
