import time

import pytest

from tests.support.bot_api import LostReply, Refusal
from tests.support.people import Crowd, Person, crop_in
from tests.support.projects import standing_answers

FAULTS = {"5xx": Refusal(502), "429": Refusal(429, retry_after=1), "cut off": LostReply(), "time-out": LostReply(0.6)}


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
