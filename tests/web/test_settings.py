import zipfile
from functools import partial

import pytest

from jazu.bot.app import check_token
from jazu.core.actors import COMMAND_LINE
from jazu.pipeline.campaign import Campaign, Fixed
from jazu.pipeline.operating.backups import back_up, restore_backup
from jazu.pipeline.setup import announce_fixed, pasted_token
from tests.support.bot_api import TOKEN, Refusal
from tests.support.console import Browser


@pytest.fixture
def maintainer(campaign, api):
    return Browser(campaign, "/signin", check_token=partial(check_token, campaign, api.url))


def test_every_choice_can_be_made(campaign, maintainer):
    for fields in (
        {"section": "campaign", "name": "Дәптер", "alphabet": "", "letters": "А а, Б б, Җ җ", "language": "ru"},
        {"section": "volunteers", "invite_only": "yes", "policy": "assisted", "own_rules": "Dates too.\r\n"},
        {"section": "training", "training_minutes": "2,5"},
        *({"section": "maintainers", "telegram_id": number} for number in (2**40, 7)),
        {"section": "maintainers", "remove": 7},
        {"section": "links"},
    ):
        assert maintainer.submit("/settings", **fields).status_code == 303
    chosen = campaign.choices
    assert (chosen.name, chosen.language, chosen.invite_only, chosen.admins) == ("Дәптер", "ru", True, [2**40])
    assert (chosen.training_minutes, campaign.rules.policy, campaign.alphabet.small) == (2.5, "assisted", "абҗ")
    assert "Dates too." in maintainer.get("/rules").text


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"section": "training", "training_minutes": "nan"}, "from 0 to"),
        ({"section": "maintainers", "telegram_id": "@me"}, "is a number"),
        ({"section": "campaign", "name": "x", "alphabet": "", "letters": "123"}, "1 to 1000 letters"),
        ({"section": "volunteers", "own_rules": "x" * 2000}, "up to 1500"),
        ({"section": "telegram", "token": "@my_bot"}, "not a token"),
        ({"section": "telegram", "token": f"{TOKEN}x"}, "does not know that token"),
    ],
)
def test_a_bad_value_is_refused_with_its_cause(campaign, maintainer, fields, cause):
    before, refusal = campaign.choices, maintainer.submit("/settings", **fields)
    assert (refusal.status_code, cause in refusal.text, TOKEN in refusal.text) == (400, True, False)
    assert (campaign.choices, pasted_token(campaign)) == (before, None)


def test_a_token_is_not_stored_unless_telegram_vouches_for_it(campaign, api, maintainer):
    api.fail("getMe", Refusal(502))
    assert "cannot be reached" in maintainer.submit("/settings", section="telegram", token=TOKEN).text
    api.webhook = {"url": "http://127.0.0.1/other"}
    assert "Another program" in maintainer.submit("/settings", section="telegram", token=TOKEN).text
    assert pasted_token(campaign) is None


def test_a_token_is_on_no_page_and_in_no_backup_and_outlasts_a_restore(campaign, maintainer, tmp_path):
    maintainer.submit("/settings", section="telegram", token=f"Use this token:\n{TOKEN}\nKeep it secure")
    pages = "".join(maintainer.get(path).text for path in ("/settings", "/start?step=telegram", "/invitation"))
    assert "https://t.me/jazu_test_bot?start=" in pages
    back_up(campaign, tmp_path / "all.zip")
    with zipfile.ZipFile(tmp_path / "all.zip") as archive:
        saved = b"".join(map(archive.read, archive.namelist()))
    assert TOKEN.partition(":")[2] not in pages + saved.decode("latin-1")
    restore_backup(campaign, COMMAND_LINE, tmp_path / "all.zip", replace=True)
    assert pasted_token(campaign) == TOKEN


def test_what_another_processs_environment_fixes_is_shown_as_such(campaign, maintainer):
    announce_fixed(Campaign(campaign.engine, fixed={"admins": Fixed([41], "JAZU_ADMINS")}), ["bot"])
    assert all(shown in maintainer.get("/settings").text for shown in ("Fixed by JAZU_ADMINS", ">41<"))
    assert maintainer.submit("/settings", section="maintainers", telegram_id=7).status_code == 400


def test_a_wording_is_corrected_checked_and_restored(maintainer):
    def reword(text, **more):
        return maintainer.submit("/wording", of="en", key="export.title", text=text, **more).status_code

    assert [reword(text) for text in ("{labels.__class__}", "{other}", "None", "{labels}" * 99)] == [400] * 4
    reword("<Take> {labels} {labels:word|words}")
    assert "&lt;Take&gt; 0 words" in maintainer.get("/export").text
    reword("", action="restore")
    assert "Export accepted labels: 0" in maintainer.get("/export").text
