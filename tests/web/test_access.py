import re
import time

import pytest
from starlette.testclient import TestClient

from jazu.pipeline.access import SHORT_LINK_MINUTES, Access
from jazu.pipeline.moderating import decisions
from jazu.text.languages import LANGUAGES
from jazu.web.app import SECTIONS, console_app
from jazu.web.visit import ConsoleOptions
from tests.support.projects import ScriptedVolunteer, add_page, column, explain, rows

ROUTES = [
    (method, re.sub(r"\{\w+\}", "1", route.path))
    for section in SECTIONS
    for route in section.router.routes
    for method in route.methods
]
PAGES = ["/", "/review", "/review?queue=audit", "/review?queue=doubted", "/review?q=<", "/review?queue=one&crop=2"]
PAGES += ["/review?queue=unsettled", "/pages", "/pages/1", "/volunteers", "/export", "/annotate"]


class Browser(TestClient):
    def __init__(self, campaign, link=None, **options):
        super().__init__(console_app(campaign, ConsoleOptions(**options)), "https://127.0.0.1", follow_redirects=False)
        keys = {"/join": Access(campaign).invitation_key, "/signin": Access(campaign).maintainer_key}
        self.welcome = link and self.get(link, params={"key": keys[link]})

    def submit(self, path, **fields):
        csrf = re.search(r'name="csrf" value="([^"]+)"', self.get("/annotate").text)[1]
        return self.post(path, data={"csrf": csrf} | fields)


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
    assert allowed == {"/healthz", "/annotate", "/annotate/name", "/annotate/leave", "/language"}
    assert volunteer.get("/signin", params={"key": Access(campaign).invitation_key}).status_code == 403


def test_every_change_needs_the_csrf_token(campaign):
    maintainer = Browser(campaign, "/signin")
    assert {maintainer.post(path, data={"csrf": "x"}).status_code for m, path in ROUTES if m == "POST"} == {403}


@pytest.mark.parametrize("crops", [0, 1])
def test_no_route_breaks_on_an_empty_form(campaign, crops):
    if crops:
        add_page(campaign, crops)
    for method, path in ROUTES:
        maintainer = Browser(campaign, "/signin")
        assert (maintainer.get if method == "GET" else maintainer.submit)(path).status_code < 500, path


def test_nobody_takes_anothers_name(campaign):
    first, second = Browser(campaign, "/join"), Browser(campaign, "/join")
    assert first.submit("/annotate/name", name="Оқырман").status_code == 303
    for name in ("Оқырман", " оҚЫРМАН\u200b", "\x4fқырман"):
        assert second.submit("/annotate/name", name=name).status_code == 409


def test_links_expire_and_can_be_renewed(campaign, monkeypatch):
    maintainer, access = Browser(campaign, "/signin"), Access(campaign)
    short, later = access.short_lived_key(), time.time() + 60 * SHORT_LINK_MINUTES + 5
    assert access.admits_maintainer(short)
    monkeypatch.setattr("itsdangerous.TimestampSigner.get_timestamp", lambda _: int(later))
    assert not access.admits_maintainer(short)
    assert maintainer.get("/").status_code == 200
    access.renew()
    assert maintainer.get("/").status_code == 401


def test_cookies_and_links_behind_a_proxy(campaign):
    maintainer = Browser(campaign, "/signin", public_url="https://127.0.0.1/jazu")
    assert maintainer.welcome.headers["location"] == "/jazu/"
    assert {"HttpOnly", "SameSite=lax", "Secure"} <= set(maintainer.welcome.headers["set-cookie"].split("; "))
    for path in ("/pages", "/jazu/pages"):
        response = maintainer.get(path)
        assert "default-src 'self'" in response.headers["content-security-policy"]
        assert all(link.startswith("/jazu/") for link in re.findall(r'(?:href|src|action)="(/[^"]*)', response.text))


def test_an_upload_past_the_limit_is_refused_unread(campaign):
    response = Browser(campaign, "/signin").post("/pages/upload", data={"a": "b"}, headers={"content-length": "9" * 10})
    assert (response.status_code, "200 MB" in response.text) == (413, True)


@pytest.mark.parametrize("language", LANGUAGES)
def test_labels_names_and_file_names_show_as_text(campaign, language):
    markup, crops = "<b>\"'{x}", add_page(campaign, 3)
    for text, answered in (("<қала>", crops), ("<дала>", crops), ("<бала>", crops[:2])):
        for crop in answered:
            ScriptedVolunteer(campaign).answer(crop, text)
    decisions.decide(campaign, crops[1], markup)
    for change in ("volunteers SET name", "documents SET path", "crops SET doubt = 1, writer"):
        rows(campaign, f"UPDATE {change} = :text", text=markup)
    maintainer = Browser(campaign, "/signin")
    maintainer.submit("/language", language=language)
    maintainer.submit("/annotate/name", name=markup)
    shown = {path: maintainer.get(path).raise_for_status().text for path in PAGES}
    assert all(f'<html lang="{language}">' in text and '<b>"' not in text for text in shown.values())
    assert {path for path, text in shown.items() if "b&gt;" not in text} == {"/", "/review?queue=doubted", "/export"}


def test_banning_and_metrics(campaign):
    (crop,), maintainer = add_page(campaign, 1), Browser(campaign, "/signin")
    for volunteer in (ScriptedVolunteer(campaign), ScriptedVolunteer(campaign)):
        volunteer.answer(crop, "сөз")
    token = {"authorization": f"Bearer {Access(campaign).metrics_key}"}
    assert 'jazu_crops{status="accepted"} 1.0' in Browser(campaign).get("/metrics", headers=token).text
    maintainer.submit("/volunteers/1", action="ban")
    assert explain(campaign, crop).status == "pending"
    maintainer.submit("/volunteers/1", action="unban")
    assert column(campaign, "SELECT label FROM crops") == ["сөз"]


def test_a_maintainer_can_settle_a_crop_that_waits_for_a_third_reader(campaign):
    differing, half_done, _ = add_page(campaign, 3)
    ScriptedVolunteer(campaign).answer(half_done, "тау")
    for typed in ("қала", "дала"):
        ScriptedVolunteer(campaign).answer(differing, typed)
    maintainer = Browser(campaign, "/signin")

    def listed():
        return re.findall(r'data-crop="(\d+)"', maintainer.get("/review?queue=unsettled").text)

    assert listed() == [str(differing)]
    settled = maintainer.submit(f"/review/{differing}", choice="қала", queue="unsettled")
    assert settled.headers["location"] == "/review?queue=unsettled"
    assert (listed(), explain(campaign, differing).label) == ([], "қала")
