"""Speed and memory with 1.5 million crops, 3 million answers and 10,000 volunteers.

python -m benchmarks.scale FOLDER [MEASURE ...]

FOLDER keeps the filled projects for the next run, and needs 30 GB.
"""

import argparse
import tempfile
from contextlib import ExitStack
from pathlib import Path

from benchmarks.scale import exporting, serving
from benchmarks.scale.filling import ACCEPTED, fill
from jazu.cli.project import open_project

SIZES = {"small": 15_000, "kohtd": 140_000 * 100 // ACCEPTED, "large": 1_500_000}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=lambda name: Path(name).resolve())
    parser.add_argument("measures", nargs="*", help="fill, answers, counts, console, bot, limiter, export or memory")
    arguments = parser.parse_args()
    folder = arguments.folder
    with ExitStack() as stack:
        projects = {name: stack.enter_context(open_project(folder / name)) for name in SIZES}
        for name, campaign in projects.items():
            fill(campaign, SIZES[name])
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=folder)))
        measures = {
            "fill": lambda: None,
            "answers": lambda: serving.measure_answers({name: projects[name] for name in ("small", "large")}),
            "counts": lambda: serving.measure_counts(projects["large"]),
            "console": lambda: serving.measure_console(folder / "large"),
            "bot": lambda: serving.measure_bot(folder / "large", projects["large"], rate_limit=False),
            "limiter": lambda: serving.measure_bot(folder / "large", projects["large"], rate_limit=True),
            "export": lambda: exporting.measure_export_speed(folder / "kohtd", scratch),
            "memory": lambda: exporting.measure_export_memory(folder / "large", scratch),
        }
        if unknown := set(arguments.measures) - set(measures):
            parser.error(f"there is no measure named {min(unknown)}")
        for name in arguments.measures or measures:
            measures[name]()


main()
