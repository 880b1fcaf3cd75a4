"""Simulated crowds label real crops through the real pipeline and PostgreSQL, beside the published rule.

python -m benchmarks.consensus.simulation kazakh kazakh-few-layouts --seeds 20
python -m benchmarks.consensus.simulation ru19 ru19-assisted --model TRAINED_ON_RU19_TRAIN --seeds 2
python -m benchmarks.consensus.simulation dhsd --model A_STARTER_THAT_NEVER_SAW_DHSD --seeds 1
python -m benchmarks.consensus.simulation kazakh-random-model kazakh-no-model --seeds 10
"""

import argparse
from dataclasses import replace
from pathlib import Path

from benchmarks.consensus.campaigns import SURE, TAP_COST, Plan, Tally, by_jazu, by_published_rule
from benchmarks.language import word_sets
from jazu.core.consensus.labels import Audit
from jazu.core.consensus.rules import Policy
from jazu.images.crop_image import CropImage
from jazu.recognizer.language.scripts import SHIPPED
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.starter import starter_path
from jazu.text.alphabets import ALPHABETS, alphabet_in

CAMPAIGNS = ("kazakh", "kazakh-few-layouts", "kazakh-random-model", "kazakh-no-model", "dhsd", "ru19", "ru19-assisted")


def with_random_weights(crops: list[tuple[CropImage, str]]) -> ModelFile:
    import keras

    from jazu.recognizer.training.export import to_model_file
    from jazu.recognizer.training.networks import architecture_named

    starter = ModelFile.load(starter_path())
    keras.utils.set_random_seed(0)
    network = architecture_named(starter.architecture).build(starter.preprocessing.height, len(starter.alphabet) + 1)
    images = [starter.preprocessing.apply(image.pixels()) for image, _ in crops]
    return to_model_file(starter.architecture, starter.alphabet, starter.preprocessing, network.get_weights(), images)


def plan_of(name: str, data: Path) -> Plan:
    def crops(words: word_sets.Words) -> list[tuple[CropImage, str]]:
        return [(CropImage.from_pixels(pixels), text) for pixels, text in words]

    if name.startswith("kazakh"):
        plan = Plan(crops(word_sets.from_pages(data / "pages/kazakh")), ALPHABETS["kk"])
        if name == "kazakh-random-model":
            return replace(plan, model=with_random_weights(plan.crops))
        if name == "kazakh-few-layouts":
            return replace(plan, without_layout=2 / 3)
        return replace(plan, has_model=name != "kazakh-no-model")
    if name == "dhsd":
        words = word_sets.from_folder(data / "words/dhsd/valid")
        return Plan(crops(words), alphabet_in(SHIPPED["de"].letters), dozens=2, learns=True)
    policy = Policy.DOUBLE if name == "ru19" else Policy.ASSISTED
    return Plan(crops(word_sets.from_folder(data / "words/ru19/valid")), ALPHABETS["ru-old"], dozens=2, policy=policy)


def share(part: int, whole: int) -> str:
    low, high = Audit(whole, part).interval
    return f"{part / whole:.2%} ({low:.1%} to {high:.1%})" if whole else ""


def report(name: str, runs: list[Tally]) -> None:
    total = sum(runs, Tally())
    costs = [(run["answers"] + TAP_COST * run["taps"]) / run["accepted"] for run in [total, *runs]]
    cost = f"{costs[0]:.2f} ({min(costs):.2f} to {max(costs):.2f})"
    right, labelled = share(total["right"], total["accepted"]), share(total["accepted"], total["crops"])
    sure = f"{share(total['sure and right'], total['sure'])} of {total['sure']}" if total["sure"] else ""
    print(f"| {name} | {right} | {labelled} | {cost} | {sure} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("campaigns", nargs="+", choices=CAMPAIGNS)
    parser.add_argument("--model", type=Path, help="by default the shipped one")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--seeds", type=int, default=20)
    arguments = parser.parse_args()
    model, seeds = arguments.model and ModelFile.load(arguments.model), range(1, arguments.seeds + 1)
    print(f"| Campaign | Right | Labelled | Answers a label (range of seeds) | Right at {SURE} or more |")
    print("|---" * 5 + "|")
    for name in arguments.campaigns:
        plan = plan_of(name, arguments.data)
        plan = replace(plan, model=plan.model or model)
        report(name, [by_jazu(plan, seed) for seed in seeds])
        report("the published rule", [by_published_rule(plan, seed, str) for seed in seeds])
        report("the same, ignoring case", [by_published_rule(plan, seed, plan.alphabet.fold_case) for seed in seeds])


if __name__ == "__main__":
    main()
