from tests.support.commands import wait_until
from tests.support.people import Person, crop_in
from tests.support.projects import column, standing_answers


def test_blocking_the_bot_frees_the_crop(campaign, api, crops, person):
    photo = person.say("/getImage")
    api.blocked.add(person.id)
    person.send("сөз")
    wait_until(lambda: not api.waiting and not column(campaign, "SELECT id FROM inbox WHERE payload IS NOT NULL"))
    assert column(campaign, "SELECT crop_id FROM task_items") == []
    assert standing_answers(campaign) == [(crop_in(photo), "сөз")]


def test_an_update_that_always_fails_blocks_nothing(api, crops, person, monkeypatch):
    monkeypatch.setattr("jazu.bot.scores.leaderboard", lambda *_: 1 / 0)
    api.push(message={"chat": {"id": person.id}, "date": "yesterday"})
    api.push(poll_of_the_future={})
    assert "did not work" in person.say("/all_annotations")["text"]
    assert crop_in(person.say("/getImage")) in crops


def test_one_user_flooding_holds_nobody_up(campaign, api, crops, start_bot):
    start_bot(rate_limit=True)
    flooder, other = Person(api, 1), Person(api, 2)
    flooder.say("/getImage")
    with api.changed:
        for number in range(500):
            flooder.send("/help" if number % 2 else "спам")
    assert crop_in(other.say("/getImage")) in crops
    assert len(flooder.unread) < 30
    assert len(standing_answers(campaign)) <= 1
