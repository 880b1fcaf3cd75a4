"""Speed and memory with 1.5 million crops, 3 million answers and 10,000 volunteers.

python -m benchmarks.scale FOLDER --data DATA [MEASURE ...]

FOLDER keeps the filled projects for the next run, and needs 30 GB.
"""

import argparse
import os
import tempfile
from contextlib import ExitStack
from functools import cache
from pathlib import Path

from benchmarks.scale import answering, exporting, rejudging, serving
from benchmarks.scale.filling import ACCEPTED, fill, vary
from jazu.cli.project import open_project
from jazu.pipeline.campaign import Campaign

SIZES = {"small": 15_000, "kohtd": 140_000 * 100 // ACCEPTED, "large": 1_500_000}
VARIED = {
    "small": "SELECT id FROM crops WHERE label IS NULL",
    "large": f"SELECT id FROM crops WHERE label IS NULL OR id > {SIZES['large'] - rejudging.CROPS}",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=lambda name: Path(name).resolve())
    parser.add_argument("--data", type=Path, required=True, help="holds text/kk_leipzig_freq.txt")
    measures = {
        "fill": lambda: [project(name) for name in SIZES],
        "answers": lambda: answering.measure_answers({name: project(name) for name in VARIED}),
        "leases": lambda: answering.measure_leasing(project("large")),
        "counts": lambda: serving.measure_counts(project("large")),
        "console": lambda: serving.measure_console(folder_of("large")),
        "commands": lambda: serving.measure_commands(folder_of("large")),
        "bot": lambda: serving.measure_bot(folder_of("large"), project("large"), rate_limit=False),
        "aids": lambda: serving.measure_aids(folder_of("large"), project("large")),
        "limiter": lambda: serving.measure_bot(folder_of("large"), project("large"), rate_limit=True),
        "soak": lambda: serving.measure_memory(folder_of("large"), project("large")),
        "rejudge": lambda: rejudging.measure(folder_of("large"), project("large")),
        "export": lambda: exporting.measure_export_speed(folder_of("kohtd"), scratch),
        "memory": lambda: exporting.measure_export_memory(folder_of("large"), scratch),
    }
    parser.add_argument("measures", nargs="*", help=", ".join(measures))
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.measures) - set(measures):
        parser.error(f"there is no measure named {min(unknown)}")
    os.environ["JAZU_BACKUPS_KEPT"] = "0"

    @cache
    def project(name: str) -> Campaign:
        campaign = stack.enter_context(open_project(arguments.folder / name))
        fill(campaign, SIZES[name])
        if name in VARIED:
            vary(campaign, arguments.data / "text/kk_leipzig_freq.txt", VARIED[name])
        return campaign

    def folder_of(name: str) -> Path:
        project(name)
        return arguments.folder / name

    with ExitStack() as stack:
        arguments.folder.mkdir(exist_ok=True)
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=arguments.folder)))
        for name in arguments.measures or measures:
            measures[name]()


main()
