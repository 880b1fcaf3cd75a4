"""Trains the starter model: python -m tools.starter --fonts FOLDER. docs/model-card.md says what it needs."""

import sys
from itertools import islice
from pathlib import Path
from typing import Annotated

import numpy as np
import typer
from rich.console import Console
from rich.progress import Progress

from jazu.errors import JazuError
from jazu.recognizer.atomic_write import write_atomically
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.starter import starter_path
from tools.spelling_models.sources import Sources
from tools.starter.examples import real_words, synthetic_words
from tools.starter.traced_fonts import trace_fonts
from tools.starter.training import Round


def make_starter(
    fonts: Annotated[Path, typer.Option(help="Holds the @fontsource packages.")],
    data: Annotated[Path, typer.Option(help="Holds text/ and words/dhsd/.")] = Path("../shared/data"),
    hunspell: Annotated[Path, typer.Option(help="More Kazakh words.")] = Path("/usr/share/hunspell/kk_KZ.dic"),
    start: Annotated[Path | None, typer.Option("--from", help="A starter to go on from.")] = None,
    dhsd: Annotated[bool, typer.Option(help="Learn from dhsd's real words too.")] = True,
    words: Annotated[int, typer.Option(min=1, help="How many words to write.")] = 200_000,
    minutes: Annotated[float, typer.Option(min=0.01, help="How long to train, once they are written.")] = 120,
    learning_rate: Annotated[float, typer.Option(help="At its peak.")] = 3e-3,
    seed: Annotated[int, typer.Option(min=0, help="With --from, a new seed brings new words.")] = 0,
    out: Annotated[Path | None, typer.Option(help="In place of the shipped file.")] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Go on from OUT.checkpoint.")] = False,
) -> None:
    out = out or starter_path()
    checkpoint = Path(f"{out}.checkpoint")
    training = Round(ModelFile.load(start) if start else None, learning_rate, seed)
    if dhsd:
        training.add(real_words(data / "words/dhsd/train"))
    written = synthetic_words(Sources(data, hunspell), trace_fonts(fonts), np.random.default_rng(seed))
    with Progress(console=Console(stderr=True)) as progress:
        training.add(progress.track(islice(written, words), words, description="Writing"))
        task = progress.add_task("Training", total=1)
        model = training.train(minutes * 60, lambda done, _: progress.update(task, completed=done), checkpoint, resume)
    write_atomically(out, model.to_bytes())
    checkpoint.unlink(missing_ok=True)


if __name__ == "__main__":
    try:
        typer.run(make_starter)
    except JazuError as error:
        sys.exit(f"Error: {error}")
