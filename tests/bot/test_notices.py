from jazu.pipeline.annotating.tasks import claim_notices
from tests.support.people import Person, crop_in
from tests.support.projects import ScriptedVolunteer, add_page, rows


def test_whoever_waits_for_leased_crops_is_told_once_when_they_come_free(campaign, api, person):
    (crop,) = add_page(campaign, 1)
    assert [ScriptedVolunteer(campaign).take() for _ in range(2)] == [crop, crop]
    stopped = Person(api, 2)
    assert [crop_in(one.say("/getImage")) for one in (person, stopped)] == [None, None]
    stopped.say("/stop")
    assert claim_notices(campaign) == []
    rows(campaign, "UPDATE tasks SET expires_at = now(); UPDATE queue SET full_until = now()")
    notice = person.next()
    assert (notice["text"], claim_notices(campaign), stopped.unread) == ("New words have arrived.", [], [])
    person.press(notice, "begin")
    assert crop_in(person.next()) == crop
