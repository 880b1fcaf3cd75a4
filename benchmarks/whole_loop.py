"""`jazu run` on real pages, with scripted volunteers who type each crop's true text through the real bot.

python -m benchmarks.whole_loop [--data FOLDER] [--keep FOLDER]

It also checks every request of the bot against the Bot API's specification.
"""

import argparse
import json
import sys
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks.bot_api_spec import breaches
from jazu.text.alphabets import ALPHABETS
from jazu.text.cleaning import clean
from tests.support.bot_api import BotApi
from tests.support.commands import Jazu
from tests.support.people import Crowd
from tests.support.projects import true_texts

VOLUNTEERS = 4


def true_words(scans: Path) -> dict[str, list[tuple[list[int], str]]]:
    pages = {str(page): json.loads(page.with_suffix(".json").read_bytes()) for page in sorted(scans.glob("*.jpg"))}
    return {page: [(w["box"], clean(w["text"], ALPHABETS["en"])) for w in it["words"]] for page, it in pages.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--keep", type=Path, help="a new folder for the project, the export and some photos as sent")
    arguments = parser.parse_args()
    scans = (arguments.data / "pages/washington").resolve()
    words = true_words(scans)
    with tempfile.TemporaryDirectory() as temporary, BotApi() as api:
        folder = (arguments.keep or Path(temporary)).resolve()
        folder.mkdir(exist_ok=True)
        jazu = Jazu(folder / "project", api, alphabet="en")
        with jazu.start("run", scans) as running:
            running.wait_for("The bot is running")
            truth = true_texts(jazu.project, words)
            crowd = Crowd(api, VOLUNTEERS, truth.get, replies=False)
            crowd.start()
            if not crowd.wait(900):
                sys.exit(f"The crowd did not finish:\n{running.output}")
            print(jazu.run("export", folder / "export").stdout, jazu.run("status").stdout, sep="")
        labels = {int(path.stem): json.loads(path.read_bytes())["description"] for path in folder.glob("export/ann/*")}
        for number, photo in enumerate(list(api.files.values())[:12]):
            (folder / f"sent-{number}.jpg").write_bytes(photo)
    right, total = sum(truth[crop] == text for crop, text in labels.items()), sum(map(len, words.values()))
    print(
        f"{right} of {total} true words came out right ({right / total:.1%}); {len(labels) - right} labels are wrong."
    )
    problems = Counter([*api.violations, *breaches(api.requests, arguments.data)])
    print(f"{len(api.requests)} requests, {problems.total()} against the specification.", *problems, sep="\n")
    sys.exit(bool(problems))


if __name__ == "__main__":
    main()
