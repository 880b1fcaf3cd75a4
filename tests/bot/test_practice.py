from tests.support.people import crop_in
from tests.support.projects import standing_answers


def test_practice_is_not_stored(campaign, crops, person):
    person.press(person.say("/start"), "practise")
    assert "synthetic" in person.next()["caption"]
    assert "It was: қала" in person.say("кала")["caption"]
    assert "Right!" in person.say("Алматы")["caption"]
    assert crop_in(person.say("өмір,")) in crops
    assert standing_answers(campaign) == []
