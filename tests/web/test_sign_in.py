import re
import time

from jazu.core.actors import COMMAND_LINE, LINK_HOLDER, Maintainer
from jazu.pipeline.access import SHORT_LINK_MINUTES, Access
from jazu.pipeline.judging.moderating import undo_decision
from jazu.pipeline.setup import add_maintainer, become_maintainer, remove_maintainer
from tests.support.console import Browser
from tests.support.projects import add_page, explain, rows


def test_links_expire_and_can_be_renewed(campaign, monkeypatch):
    maintainer, access = Browser(campaign, "/signin"), Access(campaign)
    short, later = access.short_lived_key(LINK_HOLDER), time.time() + 60 * SHORT_LINK_MINUTES + 5
    assert access.maintainer_with(short)
    monkeypatch.setattr("itsdangerous.TimestampSigner.get_timestamp", lambda _: int(later))
    assert not access.maintainer_with(short)
    assert maintainer.get("/").status_code == 200
    access.renew(COMMAND_LINE)
    assert maintainer.get("/").status_code == 401


def test_a_maintainer_who_came_from_telegram_is_signed_out_when_removed(campaign):
    (crop,), access = add_page(campaign, 1), Access(campaign)
    add_maintainer(campaign, COMMAND_LINE, 55)
    browser, key = Browser(campaign), access.short_lived_key(Maintainer("volunteer 5", 55))
    browser.get("/signin", params={"key": key})
    browser.submit(f"/review/{crop}", text="сөз")
    assert explain(campaign, crop).decided_by == "volunteer 5"
    settings = browser.get("/settings")
    assert (settings.status_code, access.maintainer_key in settings.text) == (200, False)
    way_back = access.new_maintainer_key
    remove_maintainer(campaign, COMMAND_LINE, 55)
    become_maintainer(campaign, 55, way_back)
    assert {browser.get(path).status_code for path in ("/", "/settings", "/metrics", "/crops/1/photo")} == {401}
    assert browser.get("/signin", params={"key": key}).status_code == 403


def test_the_invitation_does_not_bring_back_a_maintainer_whose_link_was_replaced(campaign):
    browser = Browser(campaign, "/signin")
    Access(campaign).renew(COMMAND_LINE)
    browser.get("/join", params={"key": Access(campaign).invitation_key})
    assert (browser.get("/annotate").status_code, browser.get("/settings").status_code) == (200, 403)


def test_decisions_record_who_made_and_who_undid_them(campaign, cli):
    (crop,) = add_page(campaign, 1)
    Browser(campaign, "/signin").submit(f"/review/{crop}", text="сөз")
    assert re.search("decided by +maintainers' link", cli("explain", crop)[1])
    undo_decision(campaign, COMMAND_LINE, crop)
    assert rows(campaign, "SELECT made_by, undone_by FROM decisions") == [("maintainers' link", "command line")]
    assert explain(campaign, crop).decided_by is None
