"""Does the check without labels refuse networks that have really gone wrong?

    python -m benchmarks.learning.collapses

A network is self-trained on crops of words/ru19/train, and copies of it are then trained into each kind of collapse.
Each is offered in place of the starter, and of the sound network. The labels only tell how bad it is.
"""

import argparse
import random
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from jazu.core.models.label_free_check import flaw_of, wordlike_share
from jazu.datasets.entries import load_crop
from jazu.images import Pixels
from jazu.pipeline.learning.models import checked_readings
from jazu.recognizer.batch_reader import BatchReader
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.reader import Reader
from jazu.recognizer.starter import starter_path
from jazu.recognizer.training.recipe import Recipe
from jazu.recognizer.training.trainer import Trainer, UnfitLabel
from jazu.text.comparing import error_rates

CHECKED_CROPS, TRAINING_CROPS = 600, 2000
ALL_DAY = 86_400  # so that the count of steps ends each training
FEWEST_STEPS = Recipe(most_epochs=1)

Distortion = Callable[[str], str]


def self_trained(crops: list[Pixels], start: ModelFile, recipe: Recipe = FEWEST_STEPS) -> ModelFile:
    trainer = Trainer(start=start, recipe=recipe)
    for number, pixels in enumerate(crops):
        trainer.add_unlabelled(pixels, str(number))
    return trainer.train(ALL_DAY, lambda *_: None)


def taught(crops: list[Pixels], texts: list[str], start: ModelFile) -> ModelFile:
    trainer = Trainer(start=start, recipe=FEWEST_STEPS)
    for pixels, text in zip(crops, texts, strict=True):
        try:
            trainer.add(pixels, text, fingerprint=None)
        except UnfitLabel:
            continue
    return trainer.train(ALL_DAY, lambda *_: None)


def distortions(texts: list[str]) -> dict[str, Distortion]:
    common = [text for text, _ in Counter(texts).most_common(200)]
    return {
        "Reads one word everywhere": lambda _: "что",
        "Reads only 200 common words": lambda text: process.extractOne(text, common, scorer=Levenshtein.distance)[0],
        "Drops the endings of long words": lambda text: text[:6],
        "Reads ы as и": lambda text: text.replace("ы", "и"),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="holds words/")
    folder = parser.parse_args().data / "words/ru19/train"
    rows = [line.split("\t") for line in (folder / "labels.tsv").read_text("utf-8").splitlines()]
    random.Random(0).shuffle(rows)
    images = [load_crop(folder / name).pixels() for name, _ in rows[: CHECKED_CROPS + TRAINING_CROPS]]
    checked, crops, labels = images[:CHECKED_CROPS], images[CHECKED_CROPS:], [text for _, text in rows[:CHECKED_CROPS]]
    starter = ModelFile.load(starter_path())
    sound = self_trained(crops, starter)

    def report(name: str, model: ModelFile) -> None:
        verdicts = []
        for rival in (starter, sound):
            new, old = checked_readings(Reader(model), Reader(rival), checked)
            verdicts.append(flaw_of(new, old) or "let in")
        cer = error_rates(zip(labels, (reading.text for reading in new), strict=True)).cer
        print(f"| {name} | {cer:.1%} | {wordlike_share(new):.0%} | {' | '.join(verdicts)} |", flush=True)

    print("| Network | CER | Look like words | Against the starter | Against the sound one |\n|---|---|---|---|---|")
    report("The starter", starter)
    report("Sound self-training", sound)
    report("Self-training at a learning rate of 0.5", self_trained(crops, starter, Recipe(0.5, most_epochs=1)))
    texts = [reading.text or "и" for reading in BatchReader(Reader(sound), Language()).read(crops)]
    for name, distort in distortions(texts).items():
        report(name, taught(crops, list(map(distort, texts)), sound))


if __name__ == "__main__":
    main()
