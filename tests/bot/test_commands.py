import io
import re
import zipfile

from jazu.bot.files import PHOTOS_IN_A_WHILE
from jazu.bot.router import ADMIN_COMMANDS, COMMANDS
from jazu.pipeline.access import Access
from jazu.pipeline.learning.models import ensure_starter
from jazu.pipeline.scans.uploads import cut_uploads
from jazu.store.tables import metadata
from jazu.text.languages import LANGUAGES, Messages
from tests.support.commands import wait_until
from tests.support.people import Person, crop_in, words_of
from tests.support.projects import ScriptedVolunteer, add_page, column, example_scan, explain, label, rows


def test_every_command_answers_in_every_language(campaign, api, crops, person):
    label(campaign, {crops[0]: "сөз"})
    for number, code in enumerate(LANGUAGES, start=1):
        speaker = Person(api, number, code)
        replies = {command: words_of(speaker.say(f"/{command}")) for command in COMMANDS}
        assert Messages(code)("work.rules") in replies["start"]
        assert Messages(code)("bot.failed") not in replies.values()
    person.press(person.say("/language"), "language:kk")
    person.next()
    assert Messages("kk")("work.rules") in person.say("/help")["text"]


def test_the_leaderboard_is_paged_and_shows_ones_own_rank(campaign, crops, person):
    for crop in add_page(campaign, 6):
        label(campaign, {crop: "сөз"})
    person.say("/getImage")
    person.say("сөз")
    person.say("/name <b>Мен</b>\n1.\u202e")
    board = person.say("/all_annotations")
    assert "1/2" in board["text"]
    assert "Your rank: 13" in board["text"]
    person.press(board, "top:all:2")
    assert "13. <b>Мен</b> 1. — 0" in board["text"]
    assert "Sent: 1\nChecked: 0" in person.say("/my_annotations")["text"]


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
    assert crop_in(person.say("/getImage")) is None, "nobody is their own second reader"
    assert explain(campaign, half_done).status == "pending"


def test_a_notice_comes_when_new_work_does(campaign, person):
    person.press(person.say("/getImage"), "notify")
    person.next()
    add_page(campaign, 1)
    assert person.next()["text"] == "New words have arrived."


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


def test_only_maintainers_reach_their_commands_and_buttons(campaign, api, crops, person):
    for command in ADMIN_COMMANDS:
        refusal = person.say(f"/{command} 1")
        assert refusal["text"] == "Only maintainers can do that."
    for button in (f"decide:{crops[0]}:", "review:0"):
        assert person.press(refusal, button) == refusal["text"]
    person.say(document=api.add_file(b"%PDF") | {"file_name": "scan.pdf", "mime_type": "application/pdf"})
    assert rows(campaign, "SELECT FROM decisions UNION ALL SELECT FROM uploads") == []


def test_a_maintainer_reviews_bans_and_exports(campaign, api, crops, admin):
    for crop in crops[:2]:
        for text in ("қала", "дала", "бала"):
            ScriptedVolunteer(campaign).answer(crop, text)
    assert "review: 2" in admin.say("/status")["text"]
    admin.press(admin.say("/review"), "decide")
    assert "Nothing is waiting" in admin.say("сала", reply_to=admin.next())["text"]
    assert [explain(campaign, crop).label for crop in crops[:2]] == [None, "сала"]
    assert "is banned" in admin.say("/ban 1")["text"]
    assert "may work again" in admin.say("/unban #1")["text"]
    archive = zipfile.ZipFile(io.BytesIO(api.files[admin.say("/export")["document"]["file_id"]]))
    assert "сала" in archive.read(f"ann/{crops[1]}.json").decode()
    assert Access(campaign).admits_maintainer(admin.say("/console")["text"].partition("key=")[2])


def test_a_maintainer_sends_scans_as_files(campaign, api, admin):
    for name, data, outcome in (("бет.jpg", example_scan(), "new pages: 1"), ("бос.pdf", b"", "empty")):
        admin.say(document=api.add_file(data) | {"file_name": name})
        cut_uploads(campaign)
        assert outcome in admin.next()["text"]
    assert "over 20 MB" in admin.say(document=api.add_file(bytes(21 * 2**20)) | {"file_size": 0})["text"]
    assert column(campaign, "SELECT path FROM documents") == ["бет.jpg"]


def test_a_closed_campaign_needs_its_invitation(campaign, api, crops, start_bot):
    start_bot(invite_only=True)
    stranger = Person(api, 2)
    for message in ("/getImage", "/start wrong"):
        assert "by invitation" in stranger.say(message)["text"]
    stranger.say(f"/start {Access(campaign).invitation_key}")
    assert crop_in(stranger.say("/getImage")) in crops
