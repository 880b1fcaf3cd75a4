import io
import zipfile

from jazu.pipeline.access import Access
from tests.support.projects import ScriptedVolunteer, explain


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
    assert Access(campaign).maintainer_with(admin.say("/console")["text"].partition("key=")[2]).telegram_id == admin.id
