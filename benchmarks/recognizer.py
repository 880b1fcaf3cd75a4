"""Measures two of the recognizer's own choices on ru19.

python benchmarks/recognizer.py optimizers [--longer FACTOR]   Muon against AdamW (8 minutes of one core)
python benchmarks/recognizer.py speed                          ONNX Runtime against TensorFlow
"""

import argparse
import math
import random
import statistics
import subprocess
import sys
import time
import timeit
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

import cv2
import numpy as np

from jazu.images import read_page
from jazu.recognizer.decoding.language_decoder import LanguageDecoder, adapted_to
from jazu.recognizer.evaluation.scores import ScoredReading, score
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.reader import Logits, Reader
from jazu.recognizer.starter import starter_path
from jazu.text.comparing import normalise

TIMINGS = 7
# CPU seconds for each of AdamW's trials, and for each training that is reported. A fresh network is slow to start.
SECONDS = {"the starter": (10, 50), "scratch": (20, 85)}
TRIAL_CROPS = 300
RATE_FACTOR = 3
LIKE_MUON = "adamw with Muon's decay and betas"


def jazu(*arguments: object) -> str:
    command = [sys.executable, "-m", "jazu", *map(str, arguments)]
    return subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def measure_optimizers(data: Path, longer: float) -> None:
    """Muon as jazu sets it, against AdamW at its best, for equal CPU time on one thread.

    The time is all for steps: each graph is built beforehand, and nothing is checked on the way or exported.
    """
    from jazu.recognizer.training import batches, hardware, learner, loop, networks, optimizers, weights  # isort: skip
    import keras
    import tensorflow as tf

    from jazu.recognizer.training.recipe import Recipe

    tf.config.threading.set_intra_op_parallelism_threads(1)
    tf.config.threading.set_inter_op_parallelism_threads(1)
    cv2.setNumThreads(1)
    starter, architecture = ModelFile.load(starter_path()), networks.ARCHITECTURES[networks.DEFAULT_ARCHITECTURE]

    def words_in(folder: Path) -> list[tuple[Any, str]]:
        rows = (line.split("\t") for line in (folder / "labels.tsv").read_text("utf-8").splitlines())
        return [(starter.preprocessing.apply(read_page(folder / file)), normalise(text)) for file, text in rows]

    words, valid = words_in(data / "words/ru19/train"), words_in(data / "words/ru19/valid")
    random.Random(0).shuffle(words)
    alphabet = starter.alphabet + "".join(sorted({c for _, text in words for c in text} - set(starter.alphabet)))
    samples = [batches.Sample(image, tuple(alphabet.index(c) + 1 for c in text)) for image, text in words]

    def build() -> Any:
        keras.utils.set_random_seed(0)
        return architecture.build(starter.preprocessing.height, len(alphabet) + 1)

    fresh = build().get_weights()
    starts = {"the starter": weights.with_more_classes(weights.from_npz(starter.weights), fresh), "scratch": fresh}

    def like_muon(_name: str, variables: Any, _precision: str) -> Any:
        return optimizers.Muon(variables, hidden_kernels=[], working_dtype="float32")

    @cache
    def learner_with(name: str) -> tuple[learner.Learner, weights.Arrays]:
        with patch.object(learner, "make_optimizer", like_muon if name == LIKE_MUON else optimizers.make_optimizer):
            made = learner.Learner(build, hardware.Hardware.detect(), optimizer=name)
        unused = made.optimizer_state()
        made.learn(next(iter(batches.Batches(samples, made.batch_crops, (), np.random.default_rng(0)))), 0.0)
        return made, unused

    def trained(start: str, name: str, rate: float, seconds: float, left_out: int) -> learner.Learner:
        made, unused = learner_with(name)
        made.network.set_weights(starts[start])
        made.restore_optimizer(unused)
        training = loop.Loop(made, samples[left_out:], (), Recipe(rate), task="")
        with patch.object(loop, "time", SimpleNamespace(monotonic=time.process_time)):
            training.run(longer * seconds, lambda *_: None, None)
        print(f"from {start}, {name} at {rate:.2g}, {training.progress.steps} steps:", end=" ")
        return made

    @cache
    def trial_loss(start: str, name: str, rate: float) -> float:
        """On training crops that the trial does not learn from. So early, the loss says more than the CER."""
        held_out, made = samples[:TRIAL_CROPS], trained(start, name, rate, SECONDS[start][0], TRIAL_CROPS)
        outputs = made.logits_of_ink([sample.image for sample in held_out])
        scores = map(Logits.score, outputs, (sample.classes for sample in held_out))
        loss = -statistics.mean(filter(math.isfinite, scores))
        print(f"a trial, with a loss of {loss:.2f}", flush=True)
        return loss

    def best_adamw(start: str) -> tuple[str, float]:
        rate = Recipe.learning_rate
        for factor in (RATE_FACTOR, 1 / RATE_FACTOR):
            while trial_loss(start, LIKE_MUON, moved := round(rate * factor, 6)) < trial_loss(start, LIKE_MUON, rate):
                rate = moved
        return min((LIKE_MUON, "adamw"), key=lambda name: trial_loss(start, name, rate)), rate

    decoder = LanguageDecoder(alphabet, settings=starter.settings)
    for start, (_, seconds) in SECONDS.items():
        for name, rate in (("muon", Recipe.learning_rate), best_adamw(start)):
            outputs = trained(start, name, rate, seconds, 0).logits_of_ink([image for image, _ in valid])
            print_errors(decoder, outputs, [text for _, text in valid])


def print_errors(decoder: LanguageDecoder, outputs: list[Logits], labels: list[str]) -> None:
    outputs = [replace(logits, alphabet=decoder.characters) for logits in outputs]
    decoder = adapted_to(decoder, outputs)
    outputs = [replace(logits, text_decoder=decoder) for logits in outputs]
    for way, texts in (
        ("with the language", [logits.reading.text for logits in outputs]),
        ("by the ink alone", [logits.ink_text for logits in outputs]),
    ):
        cer = score([ScoredReading("", label, text, 0) for label, text in zip(labels, texts, strict=True)]).cer
        print(f"CER {way} {cer.value:.2%} ({cer.low:.2%} to {cer.high:.2%})", end="; ")
    print(f"{len(labels)} crops", flush=True)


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=("optimizers", "speed"))
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="holds words/")
    parser.add_argument("--longer", type=float, default=1, metavar="FACTOR", help="for the time of every training")
    arguments = parser.parse_args()
    if not (arguments.data / "words/ru19").is_dir():
        parser.error(f"{arguments.data} has no words/ru19; name the data folder with --data")
    if arguments.measure == "optimizers":
        measure_optimizers(arguments.data, arguments.longer)
    else:
        measure_speed(arguments.data)


if __name__ == "__main__":
    main()
