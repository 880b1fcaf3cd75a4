"""Measures the recognizer's own choices on ru19: its optimizer (11 minutes of one core), and its runtime (1 minute).

python benchmarks/recognizer.py optimizers|speed [--data FOLDER]
"""

import argparse
import math
import random
import statistics
import subprocess
import sys
import time
import timeit
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Literal
from unittest.mock import patch

import cv2

from jazu.images import Pixels, read_page
from jazu.recognizer.batch_reader import BatchReader
from jazu.recognizer.evaluation.scores import Result, score
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.reader import Logits, Reader
from jazu.recognizer.starter import starter_path
from jazu.text.comparing import normalise

TIMINGS = 7
Start = Literal["starter", "scratch"]
# CPU seconds for each of AdamW's trials, and for each training that is reported. A fresh network is slow to start.
SECONDS: dict[Start, tuple[int, int]] = {"starter": (12, 70), "scratch": (25, 110)}
TRIAL_CROPS = 500
LIKE_MUON = "adamw with Muon's decay and betas"

Crops = Sequence[tuple[Pixels, str]]


def jazu(*arguments: object) -> str:
    command = [sys.executable, "-m", "jazu", *map(str, arguments)]
    return subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def labelled_crops(dataset: Path) -> Crops:
    rows = (line.split("\t") for line in (dataset / "labels.tsv").read_text("utf-8").splitlines())
    return [(read_page(dataset / file), normalise(text)) for file, text in rows]


def measure_optimizers(data: Path) -> None:
    """Muon as jazu sets it, against AdamW at its best, for equal CPU time on one thread."""
    from jazu.recognizer.training import learner, loop, optimizers, recipe, trainer  # isort: skip
    import tensorflow as tf

    tf.config.threading.set_intra_op_parallelism_threads(1)
    tf.config.threading.set_inter_op_parallelism_threads(1)
    cv2.setNumThreads(1)
    crops, valid = labelled_crops(data / "words/ru19/train"), labelled_crops(data / "words/ru19/valid")
    crops = random.Random(0).sample(crops, len(crops))

    def make_optimizer(name: str, variables: Any, precision: str) -> Any:
        """With no hidden kernels, Muon is AdamW with the same decay and betas."""
        if name == LIKE_MUON:
            return optimizers.Muon(variables, [], "float32")
        return optimizers.make_optimizer(name, variables, precision)

    @cache
    def trainer_of(start: Start, left_out: int) -> trainer.Trainer:
        made = trainer.Trainer(start=start)
        for number, (pixels, text) in enumerate(crops[left_out:]):
            made.add(pixels, text, fingerprint=str(number))
        return made

    def train(made: trainer.Trainer, name: str, rate: float, seconds: float) -> tuple[Reader, int]:
        steps: list[float] = []
        with (
            patch.object(loop, "time", SimpleNamespace(monotonic=time.process_time)),
            patch.object(learner, "make_optimizer", lambda _, *rest: make_optimizer(name, *rest)),
            patch.object(made, "_recipe", recipe.Recipe(rate)),
        ):
            return Reader(made.train(seconds, lambda done, _: steps.append(done))), len(steps)

    @cache
    def trial_loss(start: Start, name: str, rate: float) -> float:
        """On training crops that the trial does not learn from. So early, the loss says more than the CER."""
        reader, steps = train(trainer_of(start, TRIAL_CROPS), name, rate, SECONDS[start][0])
        pixels, texts = zip(*crops[:TRIAL_CROPS], strict=True)
        scores = map(Logits.log_likelihood, reader.look(pixels), texts)
        loss = -statistics.mean(one for one in scores if one is not None and math.isfinite(one))
        print(f"from {start}, trial of {name} at {rate:.2g}: {steps} steps, loss {loss:.2f}", flush=True)
        return loss

    def best_adamw(start: Start) -> tuple[str, float]:
        name, rate = LIKE_MUON, recipe.Recipe.learning_rate
        factor = 3 if trial_loss(start, name, rate * 3) < trial_loss(start, name, rate) else 1 / 3
        while trial_loss(start, name, rate * factor) < trial_loss(start, name, rate):
            rate *= factor
        return min((name, rate), ("adamw", rate), key=lambda choice: trial_loss(start, *choice))

    for start, (_, seconds) in SECONDS.items():
        for name, rate in (("muon", recipe.Recipe.learning_rate), best_adamw(start)):
            reader, steps = train(trainer_of(start, 0), name, rate, seconds)
            print(f"from {start}, {name} at {rate:.2g}: {steps} steps, {cers(reader, valid)}", flush=True)


def cers(reader: Reader, crops: Crops) -> str:
    found = []
    for way, uses_language in (("as jazu reads", True), ("by the ink alone", False)):
        readings = BatchReader(reader, Language(), uses_language=uses_language).read(pixels for pixels, _ in crops)
        cer = score([Result("", text, one.text, 0) for (_, text), one in zip(crops, readings, strict=True)]).cer
        found.append(f"CER {way} {cer.value:.2%} ({cer.low:.2%} to {cer.high:.2%})")
    return ", ".join(found)


def usual_seconds(work: Callable[[], object]) -> float:
    work()
    return statistics.median(timeit.repeat(work, number=1, repeat=TIMINGS))


def measure_speed(data: Path) -> None:
    folder = data / "words/ru19/valid"
    files = sorted(folder.glob("*.jpg"))
    options = ("--word", "--model", starter_path())
    one = usual_seconds(lambda: jazu("recognize", files[0], *options))
    every = usual_seconds(lambda: jazu("recognize", folder, *options))
    print(f"jazu recognize: {one:.2f} s for one crop; then {len(files) / (every - one):.0f} files a second")

    crops = [read_page(file) for file in files]
    reader = Reader.load(starter_path())
    served = len(crops) / usual_seconds(lambda: reader.read(crops))
    rival = tensorflow_reader()
    native = len(crops) / usual_seconds(lambda: rival.read(crops))
    print(f"reading: {served:.0f} crops a second; {native:.0f} with TensorFlow; {served / native:.2f} times as fast")


def tensorflow_reader() -> Reader:
    """The same preprocessing, threads and decoding around the same network as a float32 `tf.function`."""
    from jazu.recognizer.training import networks, weights  # isort: skip
    import tensorflow as tf

    reader = Reader.load(starter_path())
    model = reader.model
    network = networks.ARCHITECTURES[model.architecture].build(model.preprocessing.height, len(model.alphabet) + 1)
    network.set_weights(weights.from_npz(model.weights))
    function = tf.function(network, input_signature=[tf.TensorSpec(network.input_shape)], autograph=False)
    reader._runner = replace(reader._runner, network=lambda images: function(images).numpy())
    return reader


MEASURES = {"optimizers": measure_optimizers, "speed": measure_speed}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=MEASURES)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="holds words/")
    arguments = parser.parse_args()
    if not (arguments.data / "words/ru19").is_dir():
        parser.error(f"{arguments.data} has no words/ru19; name the data folder with --data")
    MEASURES[arguments.measure](arguments.data)


if __name__ == "__main__":
    main()
