import asyncio
import re

import pytest

from jazu.bot.files import PHOTOS_IN_A_WHILE
from jazu.pipeline.learning.models import ensure_starter
from jazu.pipeline.scans.uploads import cut_uploads
from jazu.store.volunteers.inbox import MOST_WAITING_FROM_ONE_CHAT
from tests.support.bot_api import Refusal
from tests.support.commands import wait_until
from tests.support.neat_words import add_words
from tests.support.people import Person
from tests.support.projects import column, example_scan, rows


def test_a_photo_is_read_without_being_stored_or_holding_others_up(campaign, api, person):
    ensure_starter(campaign)
    size = {"width": 1, "height": 1}
    person.send(photo=[api.add_file(example_scan()) | size])
    Person(api, 2).say("/help")
    assert person.unread == []
    assert len(re.findall("[а-я]{3,}", person.next()["text"])) > 15
    assert "over 10 MB" in person.say(photo=[api.add_file(b"") | size | {"file_size": 2**24}])["text"]
    replies = [person.say(photo=[api.add_file(b"torn") | size])["text"] for _ in range(PHOTOS_IN_A_WHILE)]
    assert "could not open" in replies[0]
    assert "try later" in replies[-1]
    assert rows(campaign, "SELECT FROM pages UNION ALL SELECT FROM uploads") == []


def test_a_maintainer_sends_scans_as_files(campaign, api, admin):
    for name, data, outcome in (("бет.jpg", example_scan(), "new pages: 1"), ("бос.pdf", b"", "empty")):
        admin.say(document=api.add_file(data) | {"file_name": name})
        cut_uploads(campaign)
        assert outcome in admin.next()["text"]
    assert "over 20 MB" in admin.say(document=api.add_file(bytes(21 * 2**20)) | {"file_size": 0})["text"]
    assert column(campaign, "SELECT path FROM documents") == ["бет.jpg"]


def test_a_maintainers_batch_of_scans_is_stored_whole(campaign, api, admin):
    with api.changed:
        for number in range(MOST_WAITING_FROM_ONE_CHAT + 20):
            admin.send(document=api.add_file(b"x") | {"file_name": f"{number}.jpg"})
    wait_until(lambda: len(rows(campaign, "SELECT FROM uploads")) == MOST_WAITING_FROM_ONE_CHAT + 20)
    assert len(admin.unread) < 5


def test_a_maintainers_photo_is_offered_for_the_project(campaign, api, admin):
    offer = admin.say(photo=[api.add_file(example_scan()) | {"width": 1, "height": 1}], media_group_id="1")
    assert rows(campaign, "SELECT FROM uploads") == []
    admin.press(offer, "keep")
    assert list(map(bytes, column(campaign, "SELECT data FROM upload_files"))) == [example_scan()]


@pytest.mark.parametrize("call", ["getFile", "download"])
def test_a_failed_download_gets_a_reply(api, admin, monkeypatch, call):
    monkeypatch.setattr("jazu.bot.telegram_api.RETRY_PAUSES_SECONDS", (0,))
    api.fail(call, Refusal(502), Refusal(502))
    assert "бет.jpg: I could not get" in admin.say(document=api.add_file(b"x") | {"file_name": "бет.jpg"})["text"]


@pytest.mark.parametrize("is_shared", [True, False])
def test_files_come_from_a_server_in_local_mode(campaign, api, admin, tmp_path, is_shared):
    api.files_folder, sent = f"{tmp_path}/{api.token}/", api.add_file(b"scan")
    if is_shared:
        api.fail("download", Refusal(404))
        (tmp_path / api.token).mkdir()
        (tmp_path / api.token / sent["file_id"]).write_bytes(b"scan")
    admin.say(document=sent | {"file_name": "бет.jpg"})
    assert list(map(bytes, column(campaign, "SELECT data FROM upload_files"))) == [b"scan"]


def test_the_reading_of_a_forwarded_picture_is_a_hint(campaign, api, person, monkeypatch):
    monkeypatch.setattr("jazu.bot.files.run_in_child", asyncio.to_thread)
    ensure_starter(campaign)
    add_words(campaign, 1)
    other = Person(api, 2)
    picture, _ = person.say("/getImage"), other.say("/getImage")
    reading = person.say(photo=picture["photo"])["text"]
    other.say(photo=[api.add_file(example_scan()) | {"width": 1, "height": 1}])
    for one in (person, other):
        one.say(reading)
    assert rows(campaign, "SELECT text, independent FROM answers ORDER BY id") == [(reading, False), (reading, True)]
    assert column(campaign, "SELECT label FROM crops") == [None]
