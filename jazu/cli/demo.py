"""The demo's pages, and its way out to a real project."""

import asyncio
import os
import signal
import sys
import time
from pathlib import Path
from typing import NoReturn

from jazu.cli.project import open_campaign, settings_for
from jazu.core.actors import LINK_HOLDER
from jazu.pipeline.access import Access

DEMO_PROJECT = Path("jazu-demo")
_OF_REAL_WORK = ("JAZU_DATABASE_URL", "JAZU_ALPHABET", "JAZU_LEAVE_OUT")
_WATCH_SECONDS, _PAGE_LOAD_SECONDS = 0.3, 20


class Demo:
    def __init__(self) -> None:
        self._environment = dict(os.environ)
        self._real_settings = settings_for(None)
        for name in _OF_REAL_WORK:
            os.environ.pop(name, None)
        self._key: str | None = None  # to the real project
        self._is_page_waiting = False
        self._port = 0

    @property
    def was_left(self) -> bool:
        return self._key is not None

    def write_pages(self) -> Path:
        from jazu.images import encode_png
        from jazu.recognizer.synthetic.pages import example_pages

        scans = DEMO_PROJECT / "synthetic-pages"
        scans.mkdir(parents=True, exist_ok=True)
        for number, page in enumerate(example_pages(), start=1):
            if not (path := scans / f"synthetic-{number}.png").exists():
                path.write_bytes(encode_png(page.pixels))
        return scans

    def leave(self) -> str:
        """Create the real project, and return a key that signs a maintainer in to it."""
        with open_campaign(self._real_settings) as campaign:
            key = Access(campaign).short_lived_key(LINK_HOLDER)
        self._key = key
        return key

    def note_key(self, key: str) -> None:
        """A browser that tries the key has loaded the page that waits, so the demo's console may stop."""
        self._is_page_waiting |= key == self._key

    async def until_left(self, port: int) -> None:
        self._port = port
        while not self.was_left:
            await asyncio.sleep(_WATCH_SECONDS)
        deadline = time.monotonic() + _PAGE_LOAD_SECONDS
        while not self._is_page_waiting and time.monotonic() < deadline:
            await asyncio.sleep(_WATCH_SECONDS)

    def become_real_run(self, host: str, installs_training: bool) -> NoReturn:
        """At the same address, where the browser is waiting."""
        flags = ["--host", host, "--port", str(self._port), *["--install-training"] * installs_training]
        for number in (signal.SIGINT, signal.SIGTERM):  # an ignored signal would stay ignored
            signal.signal(number, signal.SIG_DFL)
        sys.stdout.flush()
        os.execve(sys.executable, [sys.executable, "-m", "jazu", "run", *flags], self._environment)
