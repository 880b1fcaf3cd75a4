import html
import re

import pytest

from jazu.core.actors import COMMAND_LINE
from jazu.core.choices import Step
from jazu.datasets.formats import EXPORTERS
from jazu.messages import LANGUAGES, catalogue
from jazu.pipeline.access import Access
from jazu.pipeline.judging import moderating
from jazu.pipeline.setup import choose
from jazu.web.app import SECTIONS
from tests.support.console import Browser
from tests.support.projects import ScriptedVolunteer, add_page, rows

ROUTES = [
    (method, re.sub(r"\{\w+\}", "1", route.path))
    for section in SECTIONS
    for route in section.router.routes
    for method in route.methods
]
PAGES = ["/", "/review", "/review?queue=audit", "/review?queue=doubted", "/review?q=<", "/review?queue=one&crop=2"]
PAGES += ["/review?queue=unsettled", "/pages", "/pages/1", "/volunteers", "/export", "/annotate"]
PAGES += ["/pages/1/text", "/search?q=b", "/documents", "/documents/1", "/documents/1/delete", "/rules", "/settings"]
PAGES += ["/invitation", "/wording?q=web.send", *(f"/start?step={step}" for step in Step)]


def test_a_stranger_reaches_only_the_health_check(campaign):
    add_page(campaign, 1)
    stranger = Browser(campaign)
    codes = {(method, path): stranger.request(method, path).status_code for method, path in ROUTES}
    others = {path: code for (_, path), code in codes.items() if code != 401}
    assert others == {"/healthz": 200, "/signin": 403, "/join": 403}


def test_a_volunteer_reaches_only_their_own_work(campaign):
    add_page(campaign, 1, hold=True)
    (own,) = add_page(campaign, 1)
    volunteer = Browser(campaign, "/join")
    volunteer.submit("/annotate/name", name="Reader")
    volunteer.get("/annotate")
    assert [volunteer.get(f"/crops/{own}/{kind}").status_code for kind in ("photo", "context")] == [200, 200]
    codes = {(m, path): (volunteer.get if m == "GET" else volunteer.submit)(path).status_code for m, path in ROUTES}
    allowed = {path for (_, path), code in codes.items() if code != 403}
    assert allowed == {"/healthz", "/annotate", "/annotate/name", "/annotate/leave", "/language"} | {
        "/annotate/waiting",
        "/rules",
        "/rules/1.jpg",
    }
    assert volunteer.get("/signin", params={"key": Access(campaign).invitation_key}).status_code == 403


def test_every_change_needs_the_csrf_token(campaign):
    maintainer = Browser(campaign, "/signin")
    assert {maintainer.post(path, data={"csrf": "x"}).status_code for m, path in ROUTES if m == "POST"} == {403}


@pytest.mark.parametrize("crops", [0, 1])
def test_no_route_breaks_on_an_empty_form(campaign, crops):
    if crops:
        add_page(campaign, crops)
    maintainer = Browser(campaign, "/signin")
    for method, path in sorted(ROUTES, key=lambda route: route[1] == "/signout"):
        assert (maintainer.get if method == "GET" else maintainer.submit)(path).status_code < 500, path


@pytest.mark.parametrize("language", LANGUAGES)
def test_labels_names_and_file_names_show_as_text(campaign, language):
    markup, crops = "<b>\"'{x}", add_page(campaign, 3)
    for text, answered in (("<қала>", crops), ("<дала>", crops), ("<бала>", crops[:2])):
        for crop in answered:
            ScriptedVolunteer(campaign).answer(crop, text)
    moderating.decide(campaign, COMMAND_LINE, crops[1], markup)
    for change in ("volunteers SET name", "documents SET path", "crops SET doubt = 1, reading"):
        rows(campaign, f"UPDATE {change} = :text", text=markup)
    maintainer = Browser(campaign, "/signin")
    maintainer.submit("/language", language=language)
    maintainer.submit("/annotate/name", name=markup)
    choose(campaign, COMMAND_LINE, name=markup, own_rules=markup)
    shown = {path: maintainer.get(path).raise_for_status().text for path in PAGES}
    assert all(f'<html lang="{language}">' in text and '<b>"' not in text for text in shown.values())
    bodies = {path: text.partition("<main")[2] for path, text in shown.items()}
    without = {path for path, text in bodies.items() if "b&gt;" not in text and "?step" not in path}
    assert without == {"/review?queue=doubted", "/export", "/wording?q=web.send"}
    if language != "en":
        assert {path: found for path, text in shown.items() if (found := english_in(text))} == {}


def english_in(page):
    """The words in Latin letters that a reader sees or hears, but for names that are the same in every language."""
    page = re.sub(r'<(\w+)[^>]* lang="en".*?</\1>|<kbd>.*?</kbd>|https?://[^\s"<]+', "", page, flags=re.S)
    said = re.findall(r'(?:aria-label|alt|title|placeholder)="([^"]*)"', page)
    words = set(re.findall(r"[A-Za-z]{3,}", html.unescape(" ".join([re.sub(r"<[^>]*>", " ", page), *said]))))
    return words - set(re.findall(r"[A-Za-z]{3,}", f"{[*catalogue('kk').values(), *EXPORTERS]} jazu Volunteer Alt"))
