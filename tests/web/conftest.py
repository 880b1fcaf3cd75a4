import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from jazu.cli.servers import address_of, listen, serve_http
from jazu.pipeline.access import Access
from jazu.pipeline.operating.parts import Heartbeat
from jazu.web.app import console_app
from jazu.web.visit import ConsoleOptions
from tests.support.threads import in_a_thread

# A browser in a test has no business with its maker's servers.
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)("there is no Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_QUIET)


@pytest.fixture
def open_tab(browser):
    """Opens a link in a browser of its own. A script's error, or a request to another host, fails the test."""
    errors, tabs = [], []

    def open_link(link, **options):
        site = link[: link.index("/", len("http://"))]
        tabs.append(tab := browser.new_context(base_url=site, **options).new_page())
        tab.on("pageerror", lambda error: errors.append(error))
        tab.on("console", lambda message: "Content Security Policy" in message.text and errors.append(message))
        tab.on("request", lambda request: request.url.startswith(site) or errors.append(request))
        tab.set_default_timeout(60_000)
        tab.goto(link)
        return tab

    yield open_link
    for tab in tabs:
        tab.context.close()
    assert errors == []


@pytest.fixture
def site(campaign):
    """The console's address. It is served from this process, with no worker."""
    with (
        listen("127.0.0.1", 0, "") as listener,
        in_a_thread(serve_http(console_app(campaign, ConsoleOptions()), listener, Heartbeat("console"))),
    ):
        yield address_of(listener)


@pytest.fixture
def page(campaign, site, open_tab):
    """A maintainer's tab."""
    return open_tab(f"{site}/signin?key={Access(campaign).maintainer_key}")
