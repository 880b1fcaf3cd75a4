"""Labels real pages by their truth, exports them in every format, and has each export read by its consumers.

JAZU_ALPHABET=en python -m benchmarks.every_consumer PAGES... --python PYTHON --pylaia-python PYTHON [--project DIR]

Beside each page is a JSON file whose `words` each have a `box` and a `text`. The first Python has datasets,
python-doctr, kraken and pandas. PyLaia needs an older one.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from contextlib import suppress
from itertools import product
from pathlib import Path

from benchmarks import consumers
from jazu.cli.project import open_project
from jazu.core.tasks.answer_text import UnusableAnswer
from jazu.images import find_scans
from tests.support.projects import ScriptedVolunteer, column, true_texts


def jazu(project: Path, *arguments: object) -> None:
    subprocess.run([sys.executable, "-m", "jazu", *map(str, arguments), "--project", project], check=True)


def fill(project: Path, folders: list[Path]) -> None:
    jazu(project, "ingest", *folders)
    truths = {str(scan): json.loads(scan.with_suffix(".json").read_bytes()) for scan in find_scans(folders, print)}
    words = {path: [(word["box"], word["text"]) for word in truth["words"]] for path, truth in truths.items()}
    texts = true_texts(project, words)
    with open_project(project) as campaign:
        volunteers = ScriptedVolunteer(campaign), ScriptedVolunteer(campaign)
        for crop_id, volunteer in product(column(campaign, "SELECT crop_id FROM queue WHERE NOT started"), volunteers):
            with suppress(UnusableAnswer):  # such as a word in another script
                volunteer.answer(crop_id, texts[crop_id])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", type=Path, nargs="+")
    parser.add_argument("--python", required=True)
    parser.add_argument("--pylaia-python", required=True)
    parser.add_argument("--project", type=Path, help="kept, so that the next run is quicker")
    arguments, failures = parser.parse_args(), 0
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        fill(project := arguments.project or work / "project", arguments.pages)
        for format_name in consumers.CONSUMERS:
            jazu(project, "export", work / format_name, "--format", format_name)
        for format_name, readers in consumers.CONSUMERS.items():
            for reader in readers:
                python = arguments.pylaia_python if reader is consumers.pylaia else arguments.python
                flags = "--with", reader.__name__, "--labels", work / "labels-json" / "labels.json"
                failures += subprocess.run([python, consumers.__file__, work / format_name, *flags]).returncode != 0
    sys.exit(failures)


if __name__ == "__main__":
    main()
