import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.support.commands import Jazu, address

# A browser in a test has no business with its maker's servers.
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)("there is no Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_QUIET)


@pytest.fixture
def page(browser, campaign, tmp_path):
    """A maintainer's tab on a real `jazu run`."""
    with Jazu(tmp_path / "project", database_url=address(campaign.engine)).start("run") as running:
        link = running.wait_for(r"(http\S+)/signin\S+")
        tab, errors = browser.new_context(base_url=link[1]).new_page(), []
        tab.on("pageerror", errors.append)
        tab.on("console", lambda message: "Content Security Policy" in message.text and errors.append(message))
        tab.on("request", lambda request: request.url.startswith(link[1]) or errors.append(request))
        tab.set_default_timeout(60_000)
        tab.goto(link[0])
        yield tab
        tab.context.close()
        assert errors == []
        assert "Traceback" not in running.output, running.output
