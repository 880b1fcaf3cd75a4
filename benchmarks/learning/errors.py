"""Character errors on a set's valid part, after a new project has learnt from its train part.

    python -m benchmarks.learning.errors ru19 0 500
    python -m benchmarks.learning.errors dhsd 0 100 500 2000 --start A_STARTER_THAT_NEVER_SAW_DHSD

Each count of labels is one row, and takes --minutes. It runs `ingest --words`, `import`, `train` and `evaluate`.
"""

import argparse
import json
import os
import random
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from jazu.recognizer.starter import starter_path


def jazu(folder: Path, *arguments: object) -> str:
    """A label that is too long for its image fails the command, but not its work, so that is only shown."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("JAZU_")}
    command = [sys.executable, "-m", "jazu", *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        print(*(line for line in done.stderr.splitlines() if "loss" not in line), sep="\n", file=sys.stderr)
    if not done.stdout:
        sys.exit(f"jazu {arguments[0]} failed.")
    return done.stdout


def copy_labelled(source: Path, count: int, target: Path) -> None:
    """A larger count holds the labels of each smaller one."""
    rows = (source / "labels.tsv").read_text("utf-8").splitlines()
    random.Random(0).shuffle(rows)
    target.mkdir()
    for row in rows[:count]:
        shutil.copy(source / row.partition("\t")[0], target)
    (target / "labels.tsv").write_text("\n".join(rows[:count]) + "\n", "utf-8")


def figures(folder: Path, *arguments: object) -> str:
    found, ink = (json.loads(jazu(folder, "evaluate", "--json", *arguments, *more)) for more in ([], ["--no-language"]))
    low, high = found["cer_interval"]
    return f"{found['cer']:.1%} ({low:.1%} to {high:.1%}) | {ink['cer']:.1%} | {found['calibration_error']:.2f}"


def children_cpu_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def row(folder: Path, words: Path, labels: int, options: argparse.Namespace) -> str:
    jazu(folder, "ingest", "--words", words / "train")
    if labels:
        copy_labelled(words / "train", labels, folder / "labelled")
        jazu(folder, "import", "labelled")
    # The project's own starter may have seen this set, so a model from another start is scored from its file.
    start, model = (["--from", options.start], ["--model", "new.jazu"]) if options.start else ([], [])
    started, cpu_before = time.monotonic(), children_cpu_seconds()
    flags = ["--minutes", options.minutes, "--out", "new.jazu", *start, *["--labels-only"] * options.labels_only]
    print(jazu(folder, "train", *flags).splitlines()[-1], file=sys.stderr)
    cost = f"{time.monotonic() - started:.0f} s, {children_cpu_seconds() - cpu_before:.0f} s of CPU"
    return f"| {labels} | {figures(folder, words / 'valid', *model)} | {cost} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("set", choices=("ru19", "dhsd"))
    parser.add_argument("labels", type=int, nargs="*", help="with none, only the start is scored")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="holds words/")
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--start", type=lambda name: Path(name).resolve(), help="a model file; by default the starter")
    parser.add_argument("--labels-only", action="store_true", help="leave the unlabelled rest out, for comparison")
    options = parser.parse_args()
    words = options.data.resolve() / "words" / options.set
    print("| Labels | CER (95% interval) | By the ink alone | Calibration error | Training |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        before = figures(Path(folder), words / "valid", "--model", options.start or starter_path())
        print(f"| Before learning | {before} | |", flush=True)
    for labels in options.labels:
        with tempfile.TemporaryDirectory() as folder:
            print(row(Path(folder), words, labels, options), flush=True)


if __name__ == "__main__":
    main()
