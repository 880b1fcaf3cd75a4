import re

import pytest

from jazu.core.actors import COMMAND_LINE
from jazu.pipeline.access import Access
from jazu.pipeline.judging.moderating import set_banned
from jazu.pipeline.learning.models import ensure_starter
from jazu.pipeline.operating.backups import back_up, restore_backup
from tests.support.console import Browser
from tests.support.projects import add_page, column, rows, standing_answers


def test_nobody_takes_anothers_name(campaign):
    first, second = Browser(campaign, "/join"), Browser(campaign, "/join")
    assert first.submit("/annotate/name", name="Оқырман").status_code == 303
    for name in ("Оқырман", " оҚЫРМАН\u200b", "\x4fқырман"):
        assert second.submit("/annotate/name", name=name).status_code == 409


def crop_shown(browser):
    found = re.search(r'name="crop" value="(\d+)"', browser.get("/annotate").text)
    return found and int(found[1])


def joined(campaign, name):
    browser = Browser(campaign, "/join")
    browser.submit("/annotate/name", name=name)
    return browser


def test_one_browser_is_never_both_volunteers_of_a_crop(campaign):
    (crop,) = add_page(campaign, 1)
    browser = joined(campaign, "First")
    browser.submit("/annotate", crop=crop_shown(browser), action="answer", text="сөз")
    browser.submit("/annotate/leave")
    browser.submit("/annotate/name", name="Second")
    assert crop_shown(browser) is None
    assert crop_shown(joined(campaign, "Third")) == crop


def test_a_ban_stays_with_the_browser(campaign):
    add_page(campaign, 1)
    browser = joined(campaign, "First")
    set_banned(campaign, COMMAND_LINE, *column(campaign, "SELECT id FROM volunteers"), True)
    browser.submit("/annotate/leave")
    browser.submit("/annotate/name", name="Second")
    assert crop_shown(browser) is None


def test_a_cookie_from_after_a_restored_backup_is_signed_out(campaign, tmp_path):
    add_page(campaign, 1)
    browser = Browser(campaign, "/join")
    back_up(campaign, tmp_path / "older.zip")
    browser.submit("/annotate/name", name="First")
    assert crop_shown(browser)
    restore_backup(campaign, COMMAND_LINE, tmp_path / "older.zip", replace=True)
    joined(campaign, "Second")
    assert column(campaign, "SELECT id FROM volunteers") == [1]
    assert crop_shown(browser) is None
    assert 'action="/annotate/name"' in browser.get("/annotate").text


def test_a_spelling_can_be_tapped(campaign):
    ensure_starter(campaign)
    add_page(campaign, 2)
    browser = joined(campaign, "First")
    crop = crop_shown(browser)
    question = browser.submit("/annotate", crop=crop, action="answer", text="казак").text
    browser.submit("/annotate", last=crop, action=re.search(r'value="(spelling:\w+)">қазақ<', question)[1])
    assert standing_answers(campaign) == [(crop, "қазақ")]


def test_an_answer_counts_once_however_late_and_often_it_arrives(campaign):
    add_page(campaign, 2)
    browser = joined(campaign, "First")
    page = browser.get("/annotate").text
    crop, ticket = (re.search(rf'name="{name}" value="(\w+)"', page)[1] for name in ("crop", "ticket"))
    rows(campaign, "DELETE FROM task_items")
    rows(campaign, "DELETE FROM queue")
    assert "nothing was saved" in browser.submit("/annotate", crop=crop, ticket="made up", text="сөз").text
    replies = [browser.submit("/annotate", crop=crop, ticket=ticket, text="сөз").text for _ in range(2)]
    assert ("Saved: сөз" in replies[0], "saved already" in replies[1]) == (True, True)
    assert standing_answers(campaign) == [(int(crop), "сөз")]


def test_talk_needs_confirming_and_stop_frees_the_crops(campaign):
    add_page(campaign, 3)
    browser = joined(campaign, "First")
    crop = crop_shown(browser)
    assert 'value="written"' in browser.submit("/annotate", crop=crop, action="answer", text="не знаю").text
    assert standing_answers(campaign) == []
    browser.submit("/annotate", crop=crop, action="written", text="не знаю")
    assert "Today you gave 1 answer." in browser.submit("/annotate", action="stop").text
    assert (column(campaign, "SELECT crop_id FROM task_items"), browser.get("/annotate/waiting").status_code) == (
        [],
        200,
    )


@pytest.mark.parametrize("renewals", [1, 3])
def test_after_the_links_are_replaced_a_volunteer_goes_on_as_the_same_person(campaign, renewals):
    add_page(campaign, 2)
    browser = joined(campaign, "First")
    browser.submit("/annotate", crop=crop_shown(browser), action="answer", text="сөз")
    waiting = dict(re.findall(r'name="(csrf|crop|ticket)" value="(.*?)"', browser.get("/annotate").text))
    old_key = Access(campaign).invitation_key
    for _ in range(renewals):
        Access(campaign).renew(COMMAND_LINE)
    rows(campaign, "DELETE FROM tasks")
    assert (browser.get("/annotate").status_code, browser.get(f"/join?key={old_key}").status_code) == (401, 403)
    browser.get("/join", params={"key": Access(campaign).invitation_key})
    assert "Saved: бала" in browser.post("/annotate", data=waiting | {"text": "бала"}).text
    assert column(campaign, "SELECT volunteer_id FROM answers") == [1, 1]
    browser.submit("/annotate/leave")
    browser.submit("/annotate/name", name="Second")
    assert crop_shown(browser) is None


def test_an_old_ticket_fits_no_crop_that_is_added_after_a_restore(campaign, tmp_path):
    browser = joined(campaign, "First")
    back_up(campaign, tmp_path / "older.zip")
    add_page(campaign, 1)
    waiting = dict(re.findall(r'name="(csrf|crop|ticket)" value="(.*?)"', browser.get("/annotate").text))
    restore_backup(campaign, COMMAND_LINE, tmp_path / "older.zip", replace=True)
    add_page(campaign, 1)
    browser.post("/annotate", data=waiting | {"text": "бала"})
    assert standing_answers(campaign) == []


def test_a_banned_volunteers_tap_changes_nothing(campaign):
    (crop,) = add_page(campaign, 1)
    browser = joined(campaign, "First")
    browser.submit("/annotate", crop=crop_shown(browser), action="no_word")
    set_banned(campaign, COMMAND_LINE, 1, True)
    assert "nothing was saved" in browser.submit("/annotate", last=crop, action="why:cut_badly").text
    assert column(campaign, "SELECT cut_reported FROM crops") == [False]
