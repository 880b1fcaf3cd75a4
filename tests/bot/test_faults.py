import itertools
import time

import pytest

from tests.support.bot_api import LostReply, Refusal
from tests.support.commands import wait_until
from tests.support.people import Crowd, Person, crop_in, words_of
from tests.support.projects import column, standing_answers

FAULTS = {"5xx": Refusal(502), "429": Refusal(429, retry_after=1), "cut off": LostReply(), "time-out": LostReply(0.6)}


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


@pytest.mark.parametrize("method", ["getUpdates", "sendPhoto"])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_passing_fault_costs_no_answer(campaign, api, crops, start_bot, monkeypatch, method, fault):
    monkeypatch.setattr("jazu.bot.telegram_api.TIMEOUT_SECONDS", 0.5)
    api.fail(method, None, FAULTS[fault])
    start_bot()
    crowd = Crowd(api, 1, lambda _: "сөз")
    crowd.start()
    assert crowd.wait(60)
    assert sorted(standing_answers(campaign)) == [(crop, "сөз") for crop in crops]


def test_retry_after_is_honoured(api, person):
    api.fail("sendMessage", Refusal(429, retry_after=1))
    person.say("/help")
    refused, repeated = (moment for moment, method, _ in api.requests if method == "sendMessage")
    assert repeated - refused >= 1


def test_a_permanent_refusal_is_not_repeated(api, person):
    api.fail("sendMessage", Refusal(400, "Bad Request: chat not found"))
    person.send("/help")
    assert "Your id" in person.say("/my_annotations")["text"]


def test_a_late_button_press_still_counts(campaign, api, crops, person):
    photo = person.say("/getImage")
    api.fail("answerCallbackQuery", Refusal(400, "Bad Request: query is too old"))
    person.tap(photo, "no_word")
    assert crop_in(person.next()) != crop_in(photo)
    assert standing_answers(campaign) == [(crop_in(photo), None)]


def test_blocking_the_bot_frees_the_crop(campaign, api, crops, person):
    photo = person.say("/getImage")
    api.blocked.add(person.id)
    person.send("сөз")
    wait_until(lambda: not api.waiting and not column(campaign, "SELECT id FROM inbox WHERE payload IS NOT NULL"))
    assert column(campaign, "SELECT crop_id FROM assignments") == []
    assert standing_answers(campaign) == [(crop_in(photo), "сөз")]


def test_a_file_id_is_reused_and_uploaded_again_when_refused(api, crops, person):
    first = person.say("/getImage")["photo"]
    assert person.say("/getImage")["photo"] == first
    api.files.clear()
    assert person.say("/getImage")["photo"] != first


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


def test_the_limiter_holds_messages_back(api, start_bot):
    start_bot(rate_limit=True)
    people, started = [Person(api, number) for number in range(1, 41)], time.monotonic()
    for person in people * 2:
        person.send("/help")
    for person in people * 2:
        person.next()
    assert time.monotonic() - started > 79 / 30
    started = time.monotonic()
    for _ in range(3):
        people[0].say("/help")
    assert time.monotonic() - started > 2
