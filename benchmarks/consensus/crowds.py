"""`jazu aggregate --loose` on real people's answers.

python -m benchmarks.consensus.crowds [--data FOLDER] [--plot FILE]
"""

import argparse
import json
import os
import subprocess
import sys
from collections import Counter, defaultdict
from itertools import accumulate, pairwise
from pathlib import Path
from statistics import mean
from typing import Any

from matplotlib.figure import Figure
from rapidfuzz.distance import Levenshtein

from jazu.text.cleaning import loosen

SURE = 0.9
CONFIDENCE_BANDS = (0, 0.7, SURE, 0.99, 1.001)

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


def word_error_rate(results: list[Result]) -> float:
    errors = sum(Levenshtein.distance(found["truth"].split(), found["text"].split()) for found in results)
    return errors / sum(len(found["truth"].split()) for found in results)


def answers_by_task(folder: Path) -> dict[str, list[str]]:
    answers = defaultdict(list)
    for task, _, text in table(folder / "answers.tsv"):
        answers[task].append(loosen(text))
    return answers


def operating_points(results: list[Result], answers: dict[str, list[str]]) -> dict[str, tuple[float, float]]:
    """For each rule, the share of fields that it accepts and the share of those that are right."""
    pairs = [(found["truth"], *answers[found["task"]][:2]) for found in results]
    leaders = [(found["truth"], *Counter(answers[found["task"]]).most_common(1)[0]) for found in results]
    rules = {
        "jazu's verdict": [found["right"] for found in results if found["status"] == "accepted"],
        f"jazu, confidence {SURE} or more": [found["right"] for found in results if found["confidence"] >= SURE],
        "the first two match": [truth == first for truth, first, second in pairs if first == second],
        "any two match": [truth == text for truth, text, count in leaders if count > 1],
    }
    return {name: (len(right) / len(results), mean(right)) for name, right in rules.items()}


def accuracy_by_share(results: list[Result]) -> list[tuple[float, float]]:
    ranked = sorted(results, key=lambda found: -found["confidence"])
    totals = accumulate(found["right"] for found in ranked)
    return [(count / len(ranked), right / count) for count, right in enumerate(totals, start=1)]


def plot(curve: list[tuple[float, float]], points: dict[str, tuple[float, float]], path: Path) -> None:
    figure = Figure(figsize=(6, 3.4), layout="constrained")
    axes = figure.subplots()
    axes.plot(*zip(*((100 * x, 100 * y) for x, y in curve if x > 0.1), strict=True), label="jazu, by confidence")
    for (name, (share, accuracy)), style in zip(points.items(), ("C0o", "C0^", "C3s", "C1s"), strict=True):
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
    print(f"crowdspeech: WER {word_error_rate(aggregate(arguments.data / 'crowd/crowdspeech-dev-clean')):.2%}")

    folder = arguments.data / "crowd/hms-nhs-text"
    answers = answers_by_task(folder)
    results = [found for found in aggregate(folder) if len(answers[found["task"]]) > 1]
    points = operating_points(results, answers)
    print(
        f"\nhms-nhs-text, {len(results)} fields with two answers or more\n\n| Rule | Accepted | Right |\n|---|---|---|"
    )
    for rule, (share, right) in points.items():
        print(f"| {rule} | {share:.1%} | {right:.1%} |")
    print("\n| Confidence | Fields | Mean confidence | Right |\n|---|---|---|---|")
    for low, high in pairwise(CONFIDENCE_BANDS):
        if band := [found for found in results if low <= found["confidence"] < high]:
            claimed, right = (mean(found[key] for found in band) for key in ("confidence", "right"))
            print(f"| {low} to {min(high, 1)} | {len(band)} | {claimed:.1%} | {right:.1%} |")
    plot(accuracy_by_share(results), points, arguments.plot)


if __name__ == "__main__":
    main()
