import re

from tests.support.console import Browser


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
