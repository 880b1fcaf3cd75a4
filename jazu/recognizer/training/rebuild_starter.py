"""Trains a Cyrillic starter on your own word lists: python -m jazu.recognizer.training.rebuild_starter

The shipped starter is made by tools/starter, which needs more than an installed jazu has.
"""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import numpy as np
import typer
from rich.console import Console
from rich.progress import Progress

from jazu.recognizer.atomic_write import write_atomically
from jazu.recognizer.language.word_lists import read_word_list
from jazu.recognizer.starter import starter_path
from jazu.recognizer.synthetic.texts import Texts
from jazu.recognizer.synthetic.words import render_word
from jazu.recognizer.training.recipe import Recipe
from jazu.recognizer.training.trainer import LabelTooLong, Trainer
from jazu.text.alphabets import ALPHABETS

ALPHABET_SHARES = {"kk": 0.46, "ru": 0.42, "ru-old": 0.12}
RECIPE = Recipe(learning_rate=4e-3, augmentations=frozenset({"shift", "scale", "slant", "elastic", "noise"}))


def rebuild_starter(
    kazakh: Annotated[list[Path], typer.Option(help="A Kazakh word list. May be repeated.")],
    russian: Annotated[list[Path], typer.Option(help="A Russian word list. May be repeated.")],
    words: Annotated[int, typer.Option(min=1, help="How many words to write.")] = 200_000,
    minutes: Annotated[float, typer.Option(min=0.01, help="How long to train, once they are written.")] = 45,
    out: Annotated[Path | None, typer.Option(help="In place of the shipped file.")] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Go on from OUT.checkpoint.")] = False,
) -> None:
    out = out or starter_path()
    checkpoint = Path(f"{out}.checkpoint")
    random = np.random.default_rng(RECIPE.seed)
    trainer = Trainer(start="scratch", recipe=RECIPE)
    with Progress(console=Console(stderr=True)) as progress:
        for name, share in ALPHABET_SHARES.items():
            texts = Texts(ALPHABETS[name], [read_word_list(path) for path in (kazakh if name == "kk" else russian)])
            for _ in progress.track(range(round(words * share)), description=f"Writing {name}"):
                text = texts.draw(random)
                with suppress(LabelTooLong):
                    trainer.add(render_word(text, random), text, fingerprint=None)
        task = progress.add_task("Training", total=1)
        model = trainer.train(minutes * 60, lambda done, _: progress.update(task, completed=done), checkpoint, resume)
    write_atomically(out, model.to_bytes())
    checkpoint.unlink(missing_ok=True)


if __name__ == "__main__":
    typer.run(rebuild_starter)
