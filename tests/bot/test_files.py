import re

from jazu.bot.files import PHOTOS_IN_A_WHILE
from jazu.pipeline.learning.models import ensure_starter
from jazu.pipeline.scans.uploads import cut_uploads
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
