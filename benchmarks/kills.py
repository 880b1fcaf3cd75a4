"""Kills the real bot at random moments, half of the times in polling mode and half in webhook mode.

python -m benchmarks.kills [--kills 100] [--answers 10000]
"""

import argparse
import sys
import tempfile
from pathlib import Path

from tests.support.bot_api import BotApi
from tests.support.chaos import run_with_kills

VOLUNTEERS = 20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--answers", type=int, default=10_000)
    arguments = parser.parse_args()
    size = {"kills": arguments.kills // 2, "answers": arguments.answers // 2, "volunteers": VOLUNTEERS}
    failed = False
    for webhook in (False, True):
        with tempfile.TemporaryDirectory() as folder, BotApi() as api:
            outcome = run_with_kills(Path(folder), api, webhook=webhook, **size)
        print("webhook" if webhook else "polling", outcome, *api.violations, flush=True)
        failed |= bool(outcome.lost or outcome.doubled or outcome.stranded or api.violations)
    sys.exit(failed)


if __name__ == "__main__":
    main()
