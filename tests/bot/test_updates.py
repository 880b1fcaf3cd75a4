import itertools

from tests.support.commands import wait_until
from tests.support.people import crop_in, words_of
from tests.support.projects import standing_answers


def test_a_repeated_update_is_handled_once(campaign, api, crops, person):
    photo = person.say("/getImage")
    with api.changed:
        person.send("сөз")
        update = api.waiting[-1]
    person.next()
    wait_until(lambda: not api.waiting)
    api.push(**update)
    assert "/getImage" in person.say("/help")["text"]
    assert standing_answers(campaign) == [(crop_in(photo), "сөз")]


def test_update_ids_may_start_again(api, crops, person):
    person.say("/getImage")
    wait_until(lambda: not api.waiting)
    api.update_ids = itertools.count(3)
    assert "Saved" in words_of(person.say("сөз"))
