"""Fills the disk under a running campaign, and frees it again.

python -m benchmarks.full_disk FOLDER

FOLDER must be an empty file system of its own, of 200 to 2,000 MB, such as `mount -t tmpfs -o size=300m tmpfs FOLDER`.
"""

import argparse
import shutil
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

from jazu.cli.project import open_project
from jazu.pipeline.operating.backups import back_up
from tests.support.bot_api import BotApi
from tests.support.chaos import word_for
from tests.support.commands import Jazu, wait_until
from tests.support.people import Crowd, words_of
from tests.support.projects import add_page, rows

MOST_MB = 2000
VOLUNTEERS = 5
FULL_SECONDS = 30


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder.absolute()
    if not folder.is_mount() or shutil.disk_usage(folder).total > MOST_MB * 2**20 or any(folder.iterdir()):
        parser.error("that is not a small, empty file system of its own")
    with BotApi() as api:
        with open_project((jazu := Jazu(folder / "project", api)).project) as campaign:
            add_page(campaign, 5000)
        with jazu.start("run") as running:
            running.wait_for("The bot is running")
            crowd = Crowd(api, VOLUNTEERS, word_for)
            crowd.start()
            wait_until(lambda: len(crowd.typed) > 100)
            with suppress(OSError), (folder / "ballast").open("wb", buffering=0) as ballast:
                full_until = time.monotonic() + FULL_SECONDS
                while time.monotonic() < full_until:  # whatever comes free is taken again
                    with suppress(OSError):
                        while ballast.write(bytes(2**16)):
                            pass
                    time.sleep(0.05)
            (folder / "ballast").unlink()
            freed, typed_then = time.monotonic(), len(crowd.typed)
            wait_until(lambda: len(crowd.typed) > typed_then + 2 * VOLUNTEERS)
            print(f"work resumed {time.monotonic() - freed:.0f} s after there was room")
            unanswered = crowd.stop(60)
            with open_project(jazu.project) as campaign:
                query = "SELECT telegram_id, crop_id, raw_text FROM answers JOIN volunteers v ON v.id = volunteer_id"
                stored = Counter(map(tuple, rows(campaign, query)))
                back_up(campaign, folder / "reads every row.zip")
            print(running.output)
    typed = Counter((*key, text) for key, text in crowd.typed.items())
    apologies = [sum("not saved yet" in words_of(message) for message in api.sent[person]) for person in crowd.people]
    lost, doubled = (typed - stored).total(), (stored - typed).total()
    print(
        f"{len(typed)} answers, {lost} lost, {doubled} doubled, {unanswered} unanswered; apologies to each: {apologies}"
    )
    sys.exit(bool(lost or doubled or unanswered or set(apologies) != {1}))


if __name__ == "__main__":
    main()
