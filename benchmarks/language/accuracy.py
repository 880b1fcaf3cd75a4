"""Error rates and calibration on real words, with no options, with --quick and with --no-language.

    python -m benchmarks.language.accuracy [--model FILE] [--data FOLDER] [SET ...]

Pages are cut along their true boxes. Case and punctuation count. No setting was chosen on these words.
"""

from dataclasses import replace

import numpy as np

from benchmarks.language import word_sets
from benchmarks.language.commands import parser_for, read_each_way
from jazu.recognizer.evaluation.scores import ScoredReading, score

SETS = ("pages/kazakh", "pages/ru-notebooks", "words/ru19/valid", "words/dhsd/valid")
KINDS = {"with a capital": str.isupper, "with a digit": str.isdigit}
CHANCE_ROUNDS = 15


def cer(results: list[ScoredReading]) -> str:
    rate = score(results).cer
    return f"{rate.value:.1%} ({rate.low:.1%} to {rate.high:.1%})"


def calibration_error_by_chance(results: list[ScoredReading]) -> float:
    """What so few crops would show even if each confidence were exactly right."""
    chance = np.random.default_rng(0)
    draws = (
        [replace(result, label="a", text="a" if chance.random() < result.confidence else "") for result in results]
        for _ in range(CHANCE_ROUNDS)
    )
    return float(np.mean([score(drawn).calibration_error for drawn in draws]))


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", default=SETS, help=f"by default {', '.join(SETS)}")
    arguments = parser.parse_args()
    print(
        "| Words | Crops | CER, ink alone | --quick | CER | WER | Calibration error (by chance) |\n" + "|---" * 7 + "|"
    )
    kinds, everything = [], []
    for name in arguments.sets:
        folder = arguments.data / name
        words = word_sets.from_folder(folder) if (folder / "labels.tsv").exists() else word_sets.from_pages(folder)
        by_ink, quick, results = read_each_way(arguments.model, words, ["--no-language"], ["--quick"], [])
        scores = score(results)
        calibration = f"{scores.calibration_error:.3f} ({calibration_error_by_chance(results):.3f})"
        rates = " | ".join(map(cer, (by_ink, quick, results)))
        print(f"| {name} | {len(words)} | {rates} | {scores.wer.value:.1%} | {calibration} |")
        everything += results
        for kind, holds in KINDS.items():
            both = [[result for result in found if any(map(holds, result.label))] for found in (by_ink, results)]
            if both[0]:
                kinds.append(f"| {name}, {kind} | {len(both[0])} | {cer(both[0])} | {cer(both[1])} |")
    print(f"\nCalibration error over all {len(everything)} crops: {score(everything).calibration_error:.3f}\n")
    print("| Words | Crops | CER, ink alone | CER |", "|---" * 4 + "|", *kinds, sep="\n")


if __name__ == "__main__":
    main()
