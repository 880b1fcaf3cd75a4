"""`jazu aggregate --loose` on real people's answers.

python -m benchmarks.consensus.crowds [--data FOLDER] [--plot FILE]
"""

import argparse
import json
import os
import subprocess
import sys
import zlib
from collections import Counter, defaultdict
from itertools import accumulate, pairwise
from pathlib import Path
from statistics import mean
from typing import Any

from matplotlib.figure import Figure
from rapidfuzz.distance import Levenshtein

from jazu.text.cleaning import loosen

CONFIDENCE_BANDS = (0, 0.5, 0.8, 0.95, 0.99, 1.001)

Result = dict[str, Any]


def table(path: Path) -> list[list[str]]:
    return [line.split("\t") for line in path.read_text("utf-8").splitlines()[1:]]


def aggregate(folder: Path) -> list[Result]:
    command = [sys.executable, "-m", "jazu", "aggregate", str(folder / "answers.tsv"), "--loose", "--json"]
    output = subprocess.check_output(command, env=os.environ | {"JAZU_ALPHABET": "en"})
    truth = {task: loosen(text) for task, text in table(folder / "truth.tsv")}
    results = [found for found in map(json.loads, output.splitlines()) if found["task"] in truth]
    return [
        found | {"truth": truth[found["task"]], "right": truth[found["task"]] == found["text"]} for found in results
    ]


def halves(results: list[Result]) -> dict[str, list[Result]]:
    """Thresholds may be chosen on the first half only."""
    sides = [[found for found in results if zlib.crc32(found["task"].encode()) % 2 == side] for side in (0, 1)]
    return {"tuning half": sides[0], "held-out half": sides[1], "all": results}


def word_error_rate(results: list[Result]) -> float:
    errors = sum(Levenshtein.distance(found["truth"].split(), found["text"].split()) for found in results)
    return errors / sum(len(found["truth"].split()) for found in results)


def plain_rule(folder: Path, results: list[Result]) -> tuple[float, float]:
    """The share of fields on which two answers match, and the share of those that are right."""
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for task, _, text in table(folder / "answers.tsv"):
        votes[task][loosen(text)] += 1
    leaders = [(found["truth"], *votes[found["task"]].most_common(1)[0]) for found in results]
    right = [truth == text for truth, text, count in leaders if count > 1]
    return len(right) / len(results), mean(right)


def accuracy_by_share(results: list[Result]) -> list[tuple[float, float]]:
    ranked = sorted(results, key=lambda found: -found["confidence"])
    totals = accumulate(found["right"] for found in ranked)
    return [(count / len(ranked), right / count) for count, right in enumerate(totals, start=1)]


def plot(curve: list[tuple[float, float]], points: dict[str, tuple[float, float]], path: Path) -> None:
    figure = Figure(figsize=(6, 3.4), layout="constrained")
    axes = figure.subplots()
    axes.plot(*zip(*((100 * x, 100 * y) for x, y in curve if x > 0.1), strict=True), label="jazu, by confidence")
    for (name, (share, accuracy)), style in zip(points.items(), ("C0o", "C3s"), strict=True):
        axes.plot(100 * share, 100 * accuracy, style, label=name)
    axes.set(xlabel="Fields accepted, %", ylabel="Accepted fields that are right, %", title="hms-nhs-text")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower left")
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--plot", type=Path, default=Path("docs/images/hms-nhs.png"))
    arguments = parser.parse_args()
    for name, part in halves(aggregate(arguments.data / "crowd/crowdspeech-dev-clean")).items():
        print(f"crowdspeech, {name}: WER {word_error_rate(part):.2%}")

    folder = arguments.data / "crowd/hms-nhs-text"
    results = aggregate(folder)
    for name, part in halves(results).items():
        accepted = [found["right"] for found in part if found["status"] == "accepted"]
        points = {"jazu's verdict": (len(accepted) / len(part), mean(accepted)), "two match": plain_rule(folder, part)}
        print(
            f"hms-nhs, {name}:", "; ".join(f"{rule} accepts {x:.1%}, {y:.1%} right" for rule, (x, y) in points.items())
        )
    curve = accuracy_by_share(results)
    print("Right among the surest", ", ".join(f"{x:.0%}: {y:.1%}" for x, y in curve[54::55]))
    print("\n| Confidence | Fields | Mean confidence | Right |\n|---|---|---|---|")
    for low, high in pairwise(CONFIDENCE_BANDS):
        if band := [found for found in results if low <= found["confidence"] < high]:
            claimed, right = (mean(found[key] for found in band) for key in ("confidence", "right"))
            print(f"| {low} to {min(high, 1)} | {len(band)} | {claimed:.1%} | {right:.1%} |")
    plot(curve, points, arguments.plot)


if __name__ == "__main__":
    main()
