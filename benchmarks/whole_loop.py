"""`jazu run` on real pages, with scripted volunteers who type each crop's true words through the real bot.

python -m benchmarks.whole_loop [--data FOLDER] [--keep FOLDER]

It also checks every request of the bot against the Bot API's specification.
"""

import argparse
import json
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from benchmarks.bot_api_spec import breaches
from jazu.cli.project import open_project
from jazu.segmentation import Box
from jazu.text.alphabets import ALPHABETS
from jazu.text.cleaning import clean
from tests.support.bot_api import BotApi
from tests.support.commands import Jazu
from tests.support.people import Crowd
from tests.support.projects import rows

VOLUNTEERS = 4
# A crop holds a word if it has these shares of its width and height. It cuts one if it has more than a tail.
HELD_WIDTH, HELD_HEIGHT, TAIL_WIDTH = 0.8, 0.5, 0.4
LEAST_OVERLAP = 0.5  # of the crop and the words that it holds, as intersection over union
SETTLING_SECONDS = 4

TrueWord = tuple[Box, str]


def true_words(scans: Path) -> dict[str, list[TrueWord]]:
    pages = {str(page): json.loads(page.with_suffix(".json").read_bytes()) for page in sorted(scans.glob("*.jpg"))}
    return {
        page: [(Box(*word["box"]), clean(word["text"], ALPHABETS["en"])) for word in found["words"]]
        for page, found in pages.items()
    }


def words_shown(crop: Box, words: list[TrueWord]) -> list[TrueWord]:
    """From left to right. There are none if the crop cuts a word, or is mostly something else."""

    def share(word: Box) -> float:
        shared = word.within(crop)
        is_in_line = shared.height >= HELD_HEIGHT * word.height and crop.y < word.y + word.height / 2 < crop.bottom
        return shared.width / word.width * is_in_line

    held = sorted(word for word in words if share(word[0]) >= HELD_WIDTH)
    if not held:
        return []
    around = Box.around(box for box, _ in held)
    # Slanted words' boxes overlap, so only what lies outside the held words can be a cut one.
    others = (box for box, _ in words if TAIL_WIDTH < share(box) < HELD_WIDTH)
    cuts = any(box.within(crop).width - box.within(around).width > TAIL_WIDTH * box.width for box in others)
    shared = crop.within(around).width * crop.within(around).height
    overlap = shared / (crop.width * crop.height + around.width * around.height - shared)
    return held if overlap >= LEAST_OVERLAP and not cuts else []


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
            with open_project(jazu.project) as campaign:

                def shown(crop_id: int) -> list[TrueWord]:
                    joined = "crops c JOIN pages p ON p.id = page_id JOIN documents d ON d.id = document_id"
                    ((box, path),) = rows(campaign, f"SELECT box, path FROM {joined} WHERE c.id = :id", id=crop_id)
                    return words_shown(Box(*box), words[path])

                def typed(crop_id: int) -> str | None:
                    return " ".join(text for _, text in shown(crop_id)) or None

                crowd, answers = Crowd(api, VOLUNTEERS, typed, replies=False, reason="cut_badly"), -1
                while answers < (answers := len(crowd.typed)):  # Repairs bring new crops.
                    crowd.start()
                    if not crowd.wait(900):
                        sys.exit(f"The crowd did not finish:\n{running.output}")
                    time.sleep(SETTLING_SECONDS)
                print(jazu.run("export", folder / "export").stdout, jazu.run("status").stdout, sep="")
                files = folder.glob("export/ann/*")
                labels = {int(path.stem): json.loads(path.read_bytes())["description"] for path in files}
                exact = [
                    found[0] for crop, text in labels.items() if len(found := shown(crop)) == 1 and found[0][1] == text
                ]
        for number, photo in enumerate(list(api.files.values())[:12]):
            (folder / f"sent-{number}.jpg").write_bytes(photo)
    right, total = len(set(exact)), sum(map(len, words.values()))
    print(f"{right} of {total} true words came out right ({right / total:.1%}); {len(labels) - right} labels did not.")
    problems = Counter([*api.violations, *breaches(api.requests, arguments.data)])
    print(f"{len(api.requests)} requests, {problems.total()} against the specification.", *problems, sep="\n")
    sys.exit(bool(problems))


if __name__ == "__main__":
    main()
