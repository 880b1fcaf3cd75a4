"""Kills the real bot, console, worker and database at random moments: half of the times with a webhook.

python -m benchmarks.kills [--kills 1000]
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

from tests.support.bot_api import BotApi
from tests.support.chaos import run_with_kills

VOLUNTEERS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=1000)
    kills, failed = parser.parse_args().kills, False
    for webhook in (False, True):
        started = time.monotonic()
        with tempfile.TemporaryDirectory() as folder, BotApi() as api:
            outcome = run_with_kills(Path(folder), api, kills=kills // 2, volunteers=VOLUNTEERS, webhook=webhook)
        mode = "webhook" if webhook else "polling"
        print(mode, outcome, *api.violations, f"{time.monotonic() - started:.0f} s", flush=True)
        failed |= bool(outcome.lost or outcome.doubled or outcome.unanswered or outcome.miscounted or api.violations)
    sys.exit(failed)


if __name__ == "__main__":
    main()
