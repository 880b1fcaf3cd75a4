from jazu.pipeline.judging.model_check import check_of
from jazu.pipeline.learning.models import ensure_starter
from jazu.recognizer.reader import Reader
from tests.support.commands import wait_until
from tests.support.neat_words import add_words
from tests.support.projects import column


def test_a_file_id_is_reused_and_uploaded_again_when_refused(api, crops, person):
    first = person.say("/getImage")["photo"]
    assert person.say("/getImage")["photo"] == first
    api.files.clear()
    assert person.say("/getImage")["photo"] != first


def test_the_model_looks_at_a_crop_before_it_is_answered_and_not_again(campaign, person, monkeypatch):
    ensure_starter(campaign)
    add_words(campaign, 1)
    looks, look = [], Reader.look
    monkeypatch.setattr(Reader, "look", lambda *arguments: looks.append(look(*arguments)) or looks[-1])
    check_of.cache_clear()
    person.say("/getImage")
    wait_until(lambda: check_of.cache_info().currsize)
    person.say("жүзім")
    assert len(looks) == 1
    assert "жүзім" in column(campaign, "SELECT evidence FROM crops")[0]["log_likelihoods"]
