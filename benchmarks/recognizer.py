"""Measures the recognizer against its targets, through the `jazu` command.

    python benchmarks/recognizer.py [--data FOLDER] [--keep FOLDER] [MEASURE ...]

The measures are 500-labels, 8-minutes, 15-minutes and speed; together they take about 28 minutes.
Two more, augmentations and step, run only when they are named.
"""

import argparse
import json
import math
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from jazu.images import read_page
from jazu.recognizer.evaluation.scores import Result, score
from jazu.recognizer.reader import Reader
from jazu.recognizer.starter import starter_path

TRAININGS = {"500-labels": (500, 3), "8-minutes": (None, 8), "15-minutes": (None, 15)}  # labels, minutes
MEASURES = (*TRAININGS, "speed")
TIMINGS = 7
TIMED_BATCHES = 16
ABLATION_LABELS = 500
ABLATION_TEST_CROPS = 3000
ABLATION_EPOCHS = 100


def jazu(*arguments: object) -> str:
    command = [sys.executable, "-m", "jazu", *map(str, arguments)]
    return subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def label_rows(dataset: Path) -> list[list[str]]:
    return [line.split("\t") for line in (dataset / "labels.tsv").read_text("utf-8").splitlines()]


def report(name: str, dataset: Path, model: Path, *options: object) -> None:
    scores = json.loads(jazu("evaluate", dataset, "--model", model, "--json", *options))
    low, high = scores["cer_interval"]
    print(
        f"{name}: {scores['crops']} crops, CER {scores['cer']:.2%} ({low:.2%} to {high:.2%}), "
        f"WER {scores['wer']:.1%}, calibration error {scores['calibration_error']:.1%}",
        flush=True,
    )


def measure_training(name: str, data: Path, work: Path, keep: Path) -> None:
    count, minutes = TRAININGS[name]
    dataset = data / "words/ru19/train"
    rows = label_rows(dataset)
    if count:
        rows = random.Random(0).sample(rows, count)
        (work / name).mkdir()
        for file, _ in rows:
            shutil.copyfile(dataset / file, work / name / file)
        dataset = work / name
        (dataset / "labels.tsv").write_text("".join(f"{file}\t{text}\n" for file, text in rows), "utf-8")
    model, lexicon = keep / f"{name}.jazu", work / f"{name}.txt"
    lexicon.write_text("\n".join(text for _, text in rows), "utf-8")
    taken = seconds(lambda: jazu("train", dataset, "--minutes", minutes, "--out", model))
    report(f"{name} (took {taken:.0f} s), ru19 valid", data / "words/ru19/valid", model)
    report(f"{name}, with its training labels as the lexicon", data / "words/ru19/valid", model, "--lexicon", lexicon)


def measure_augmentations(data: Path) -> None:
    """Train with the default augmentations, and with each one added or taken away, for the same count of steps."""
    from jazu.recognizer.training.augmentation import AUGMENTATIONS, DEFAULT_AUGMENTATIONS
    from jazu.recognizer.training.recipe import Recipe
    from jazu.recognizer.training.trainer import Trainer

    dataset = data / "words/ru19/train"
    rows = random.Random(1).sample(label_rows(dataset), ABLATION_LABELS + ABLATION_TEST_CROPS)
    crops = [(read_page(dataset / file), text) for file, text in rows]
    learnt, tested = crops[:ABLATION_LABELS], crops[ABLATION_LABELS:]
    trials = {"default": DEFAULT_AUGMENTATIONS, "none": frozenset[str]()}
    for kind in reversed(AUGMENTATIONS):
        trials[f"{'without' if kind in DEFAULT_AUGMENTATIONS else 'with'} {kind}"] = DEFAULT_AUGMENTATIONS ^ {kind}
    for name, kinds in trials.items():
        trainer = Trainer(recipe=Recipe(augmentations=kinds, most_epochs=ABLATION_EPOCHS))
        for pixels, text in learnt:
            trainer.add(pixels, text, fingerprint=None)
        readings = Reader(trainer.train(math.inf, lambda _done, _loss: None)).read(pixels for pixels, _ in tested)
        pairs = zip(tested, readings, strict=True)
        cer = score([Result("", text, reading.text, reading.confidence) for (_, text), reading in pairs]).cer
        print(f"augmentations, {name}: CER {cer.value:.2%} ({cer.low:.2%} to {cer.high:.2%})", flush=True)


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def usual_seconds(work: Callable[[], object]) -> float:
    work()
    return statistics.median(seconds(work) for _ in range(TIMINGS))


def measure_step(data: Path) -> None:
    """Where the time of a training step goes."""
    from jazu.recognizer.training import augmentation  # isort: skip
    import tensorflow as tf

    from jazu.recognizer.training import batches, hardware, learner, networks

    model, dataset = Reader.load(starter_path()).model, data / "words/ru19/train"
    samples = []
    for file, text in label_rows(dataset):
        classes = tuple(max(1, model.alphabet.find(character) + 1) for character in text)
        samples.append(batches.Sample(model.preprocessing.apply(read_page(dataset / file)), classes))
    size, generator = learner.CROPS_PER_DEVICE, np.random.default_rng(0)
    supply = iter(batches.Batches(samples, size, augmentation.DEFAULT_AUGMENTATIONS, generator))
    bucketed = list(islice(supply, TIMED_BATCHES))
    # Without buckets, a batch is as wide as the widest of any crops.
    widths = generator.choice([batch.images.shape[2] for batch in islice(supply, 500)], (TIMED_BATCHES, size)).max(1)
    unsorted = [
        batches.Batch(np.zeros((size, model.preprocessing.height, width, 1), np.float32), batch.classes)
        for batch, width in zip(bucketed, widths, strict=True)
    ]

    def time_each(name: str, work: Callable[[batches.Batch], object], given: list[batches.Batch]) -> None:
        taken = usual_seconds(lambda: [work(batch) for batch in given]) / len(given)
        print(f"step, {name}: {1000 * taken:.1f} ms for {size} crops", flush=True)

    time_each("making a batch", lambda _: next(supply), bucketed)
    build = partial(
        networks.ARCHITECTURES[model.architecture].build, model.preprocessing.height, len(model.alphabet) + 1
    )
    detected = hardware.Hardware.detect()
    for precision in dict.fromkeys(("float32", detected.precision)):
        pupil = learner.Learner(build, hardware.Hardware(detected.devices[:1], precision))
        time_each(precision, partial(pupil.learn, learning_rate=1e-4), bucketed)
    time_each("without width buckets", partial(pupil.learn, learning_rate=1e-4), unsorted)

    def gradients(images: tf.Tensor) -> object:
        with tf.GradientTape() as tape:
            total = tf.reduce_sum(pupil.network(images, training=True) ** 2)
        return tape.gradient(total, pupil.network.trainable_variables)

    # XLA has no kernel for the sparse CTC loss, so the network is timed alone, at one width.
    typical = sorted(bucketed, key=lambda batch: batch.images.shape[2])[TIMED_BATCHES // 2]
    for name, compiled in (("gradients alone", False), ("gradients alone, with XLA", True)):
        function = tf.function(gradients, jit_compile=compiled, autograph=False)
        time_each(name, lambda batch, function=function: function(batch.images)[0].numpy(), [typical])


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
    parser.add_argument("measures", nargs="*", metavar="MEASURE", default=MEASURES)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="holds words/")
    parser.add_argument("--keep", type=Path, help="a folder for the trained models")
    arguments = parser.parse_args()
    if unknown := set(arguments.measures) - {*MEASURES, "augmentations", "step"}:
        parser.error(f"there is no measure named {min(unknown)}")
    if not (arguments.data / "words/ru19").is_dir():
        parser.error(f"{arguments.data} has no words/ru19; name the data folder with --data")
    with tempfile.TemporaryDirectory() as folder:
        for name in dict.fromkeys(arguments.measures):
            if name == "augmentations":
                measure_augmentations(arguments.data)
            elif name == "step":
                measure_step(arguments.data)
            elif name == "speed":
                measure_speed(arguments.data)
            else:
                measure_training(name, arguments.data, Path(folder), arguments.keep or Path(folder))


if __name__ == "__main__":
    main()
