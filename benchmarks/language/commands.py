"""Runs `jazu recognize` as a user with no project and no settings would."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.language.word_sets import Words
from jazu.images import encode_png
from jazu.recognizer.evaluation.scores import ScoredReading
from jazu.recognizer.starter import starter_path


def parser_for(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--model", type=Path, default=starter_path(), help="by default the starter")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="holds pages/, text/ and words/")
    return parser


def recognize(model: Path, images: Path, *options: str) -> list[dict]:
    environment = {name: value for name, value in os.environ.items() if not name.startswith("JAZU_")}
    command = [sys.executable, "-m", "jazu", "recognize", "--word", "--json", "--model", model, images, *options]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=environment, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return list(map(json.loads, done.stdout.splitlines()))


def read_each_way(model: Path, words: Words, *ways: list[str]) -> list[list[ScoredReading]]:
    """Each way is a list of options."""
    with tempfile.TemporaryDirectory() as folder:
        for number, (pixels, _) in enumerate(words):
            Path(folder, f"{number:06}.png").write_bytes(encode_png(pixels))
        return [
            [
                ScoredReading(found["image"], label, found["text"], found["confidence"])
                for found, (_, label) in zip(recognize(model, Path(folder), *options), words, strict=True)
            ]
            for options in ways
        ]
