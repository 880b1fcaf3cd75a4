"""The confusion matrix and the worst crops, as PNG."""

import io
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from jazu.images import Pixels
from jazu.recognizer.evaluation.scores import NOTHING, Confusions, Result, score_characters, visible

MAX_MATRIX_CHARACTERS = 70
CROPS_IN_A_ROW = 4
MAX_CAPTION_CHARACTERS = 28
# Labels are users' text: a $ in them starts no formula.
_PLAIN_TEXT: Any = {"text.parse_math": False}


def confusion_matrix(confusions: Confusions) -> bytes:
    common = [score.character for score in score_characters(confusions)[:MAX_MATRIX_CHARACTERS]]
    characters = [*sorted(common), NOTHING]
    counts = np.array([[confusions[true, read] for read in characters] for true in characters])
    with rc_context(_PLAIN_TEXT):
        side = 3 + 0.16 * len(characters)
        figure = Figure(figsize=(side + 1, side), layout="constrained")
        axes = figure.subplots()
        shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
        # The root makes rare confusions visible beside the diagonal.
        cells = axes.imshow(shares, cmap="Blues", norm=PowerNorm(0.5, 0, 1))
        names = [visible(character) for character in characters]
        axes.set_xticks(range(len(names)), names)
        axes.set_yticks(range(len(names)), names)
        axes.set(xlabel="Read as (∅: dropped)", ylabel="In the label (∅: added)")
        figure.colorbar(cells, shrink=0.6, label="Share of the row")
        return to_png(figure)


def crop_sheet(crops: Sequence[tuple[Result, Pixels]]) -> bytes:
    rows = max(1, -(-len(crops) // CROPS_IN_A_ROW))
    with rc_context(_PLAIN_TEXT):
        figure = Figure(figsize=(3 * CROPS_IN_A_ROW, 1.4 * rows), layout="constrained")
        for number, (result, pixels) in enumerate(crops, start=1):
            axes = figure.add_subplot(rows, CROPS_IN_A_ROW, number)
            axes.imshow(pixels[..., ::-1])
            label, text = (part[:MAX_CAPTION_CHARACTERS] for part in (result.label, result.text))
            axes.set_title(f"label: {label}\nread: {text} ({result.confidence:.0%})", fontsize=10, loc="left")
            axes.set_axis_off()
        return to_png(figure)


def to_png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(buffer, format="png", dpi=110)
    return buffer.getvalue()


CURVE_POINTS = 60
STEPS_A_DRAWN_POINT = 30
FEWEST_DRAWN_POINTS = 6
LEAST_DRAWN_LOSS = 1e-3

Curve = list[tuple[float, float]]  # seconds, and the loss for each crop


class LossCurves(NamedTuple):
    name: str
    steps: int
    training: Curve
    validation: Curve

    @property
    def smooth_training(self) -> Curve:
        return thinned(self.training, max(FEWEST_DRAWN_POINTS, self.steps // STEPS_A_DRAWN_POINT))


def thinned(curve: Curve, points: int = CURVE_POINTS) -> Curve:
    """Single steps are too noisy to compare, and too many to keep."""
    parts = np.array_split(np.array(curve), min(len(curve), points))
    return [(round(float(part[-1, 0]), 2), round(float(part[:, 1].mean()), 4)) for part in parts]


def picture_of_one(curves: LossCurves) -> bytes:
    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = _axes(figure.subplots(), curves.name)
    _draw(axes, curves.smooth_training, "C0", "-", "Training")
    _draw(axes, curves.validation, "C1", ".-", "Validation")
    axes.legend()
    return to_png(figure)


def picture_of_all(networks: Sequence[LossCurves]) -> bytes:
    figure, colours = Figure(figsize=(12, 5), layout="constrained"), colormaps["tab10"]
    training, validation = map(_axes, figure.subplots(1, 2, sharex=True, sharey=True), ("Training", "Validation"))
    for number, curves in enumerate(networks):
        colour, style = colours(number % colours.N), "-" if number < colours.N else "--"
        _draw(training, curves.smooth_training, colour, style, curves.name)
        _draw(validation, curves.validation, colour, f".{style}")
    figure.legend(loc="outside right center", title="Lowest CER first")
    return to_png(figure)


def _axes(axes: Axes, title: str) -> Axes:
    axes.set(title=title, xlabel="Seconds of training", ylabel="Loss for each crop", yscale="log")
    axes.grid(alpha=0.3)
    return axes


def _draw(axes: Axes, curve: Curve, colour: object, style: str, label: str | None = None) -> None:
    if curve:
        seconds, losses = np.array(curve).T
        axes.plot(seconds, np.maximum(losses, LEAST_DRAWN_LOSS), style, color=colour, label=label)
