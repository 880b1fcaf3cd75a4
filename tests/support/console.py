"""A client for the console, which runs in the test's own process."""

import re

from starlette.testclient import TestClient

from jazu.pipeline.access import Access
from jazu.web.app import console_app
from jazu.web.visit import ConsoleOptions


class Browser(TestClient):
    def __init__(self, campaign, link=None, **options):
        super().__init__(console_app(campaign, ConsoleOptions(**options)), "https://127.0.0.1", follow_redirects=False)
        keys = {"/join": Access(campaign).invitation_key, "/signin": Access(campaign).maintainer_key}
        self.welcome = link and self.get(link, params={"key": keys[link]})

    def submit(self, path, **fields):
        csrf = re.search(r'name="csrf" value="([^"]+)"', self.get("/annotate").text)[1]
        return self.post(path, data={"csrf": csrf} | fields)
