"""What `jazu train` and `jazu compare` share: the recipe's flags, and the progress display."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from jazu.cli.output import warn
from jazu.errors import JazuError
from jazu.messages import Message

if TYPE_CHECKING:
    from jazu.recognizer.training.loop import OnStep
    from jazu.recognizer.training.recipe import Recipe

PROGRESS_LINES = 10
LOSS_SMOOTHING = 0.05
PUBLISHED_NETWORKS = (
    "flor, puigcerver, abdallah, bluche, carion, scheidl, hkr-crnn, uzbek-crnn, archive-crnn, resnet-bilstm, letters"
)

RecipeFlag = Annotated[
    str,
    typer.Option(
        metavar="NAME", help="jazu (Muon, linear, 0.003) or published (RMSProp for most networks, plateau, 0.001)."
    ),
]
OptimizerFlag = Annotated[
    str | None, typer.Option(metavar="NAME", help="muon, rmsprop, adam or adamw, in place of the recipe's.")
]
ScheduleFlag = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="linear, one-cycle, cosine-restarts, multiplicative or plateau, in place of the recipe's."
    ),
]
LearningRateFlag = Annotated[float | None, typer.Option(metavar="RATE", help="The schedule's peak.")]
AugmentFlag = Annotated[
    str | None,
    typer.Option(
        metavar="A,B,...",
        help="none, or any of shift, scale, slant, elastic, noise, pen, mask, strike, blot, stackmix.",
    ),
]
SeedFlag = Annotated[int, typer.Option(min=0, max=2**31, help="Fixes the random choices.")]


@dataclass(frozen=True)
class RecipeFlags:
    recipe: str
    optimizer: str | None
    schedule: str | None
    learning_rate: float | None
    augment: str | None
    seed: int

    def recipe_for(self, architecture: str) -> "Recipe":
        from jazu.recognizer.training.recipe import Recipe

        given: dict[str, Any] = {
            "optimizer": self.optimizer,
            "schedule": self.schedule,
            "learning_rate": self.learning_rate,
            "augmentations": None if self.augment is None else frozenset(listed(self.augment)) - {"none"},
            "seed": self.seed,
        }
        changes = {name: value for name, value in given.items() if value is not None}
        return replace(Recipe.named(self.recipe, architecture), **changes)


def listed(names: str) -> list[str]:
    return names.replace(",", " ").split()


def check_minutes(minutes: float) -> None:
    if not 0 < minutes < float("inf"):
        raise JazuError(Message("recipe.minutes"))


@contextmanager
def training_progress() -> Iterator["OnStep"]:
    """A bar on a terminal, and a few plain lines in a log."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, disable=not console.is_terminal) as bar:
        task = bar.add_task("Training", total=1)
        smoothed, lines = 0.0, 0

        def on_step(done: float, loss: float) -> None:
            nonlocal smoothed, lines
            smoothed += (LOSS_SMOOTHING if smoothed else 1) * (loss - smoothed)
            bar.update(task, completed=done, description=f"Training, loss {smoothed:.2f}")
            if bar.disable and int(done * PROGRESS_LINES) > lines:
                lines = int(done * PROGRESS_LINES)
                warn(f"{done:4.0%}  loss {smoothed:.2f}")

        yield on_step
