"""Networks side by side: their results, as tables and as curves of their training and validation losses."""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from jazu.recognizer.atomic_write import write_atomically
from jazu.recognizer.evaluation.report import to_csv, to_png
from jazu.recognizer.evaluation.scores import Evaluation, Rate, rate_fields

RATES = ("cer", "wer", "ser")
# A network that stalls with more errors than this is stuck at its start, and has not converged.
MOST_CER_OF_A_READER = 0.85
NO_RANKING = (
    "A network that has not converged may do far better with more training. "
    "This table shows what the time limit buys, and does not rank the networks."
)
_HEADER = (
    *("Network", "CER %", "WER %", "SER %", "Parameters", "File, MB"),
    *("Crops a second", "Steps", "Epochs", "Converged"),
)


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


@dataclass(frozen=True)
class Baseline:
    network: str
    task: str  # a digest of the crops, the budget and the recipe
    scores: Evaluation
    parameters: int
    published_parameters: int | None
    file_bytes: int
    crops_per_second: float
    steps: int
    epochs: float
    seconds: float
    left_out: int
    losses: Curve
    validation_losses: Curve
    stalled: bool  # it ended for want of gain, and not at the limit of time or epochs

    @property
    def converged(self) -> bool:
        return self.stalled and self.scores.cer.value <= MOST_CER_OF_A_READER

    @property
    def curves(self) -> LossCurves:
        name = self.network if self.converged else f"{self.network}, not converged"
        return LossCurves(name, self.steps, self.losses, self.validation_losses)

    def figures(self) -> dict[str, object]:
        unlisted = ("task", "scores", "losses", "validation_losses", "stalled")
        own = {name: value for name, value in vars(self).items() if name not in unlisted}
        scores = {"network": self.network, "crops": self.scores.crops} | rate_fields(self.scores)
        return scores | own | {"converged": self.converged}

    def save(self, path: Path) -> None:
        write_atomically(path, json.dumps(asdict(self) | {"converged": self.converged}).encode())

    @classmethod
    def saved_in(cls, path: Path, task: str) -> "Baseline | None":
        """None unless the file holds a result for this very task."""
        try:
            fields = json.loads(path.read_bytes())
            del fields["converged"]
            scores = fields["scores"] | {name: Rate(**fields["scores"][name]) for name in RATES}
            saved = cls(**fields | {"scores": Evaluation(**scores)})
        except (OSError, ValueError, TypeError, KeyError):
            return None
        return saved if saved.task == task else None


def markdown_table(baselines: Sequence[Baseline]) -> str:
    rows = [_HEADER, ["---"] * len(_HEADER), *([f"`{one.network}`", *_cells(one)] for one in _best_first(baselines))]
    warning = "" if all(baseline.converged for baseline in baselines) else f"\n{NO_RANKING}\n"
    return "".join(f"| {' | '.join(row)} |\n" for row in rows) + warning


def latex_table(baselines: Sequence[Baseline], caption: str) -> str:
    rows = [_HEADER, *([baseline.network, *_cells(baseline)] for baseline in _best_first(baselines))]
    header, *body = (" & ".join(map(_for_latex, row)) + r" \\" for row in rows)
    if not all(baseline.converged for baseline in baselines):
        caption += f" {NO_RANKING}"
    lines = [
        r"% It needs \usepackage{graphicx}.",
        r"\begin{table*}",
        rf"\caption{{{_for_latex(caption)}}}",
        r"\resizebox{\linewidth}{!}{",
        rf"\begin{{tabular}}{{l{'r' * (len(_HEADER) - 2)}l}}",
        *(r"\hline", header, r"\hline", *body, r"\hline"),
        r"\end{tabular}}",
        r"\end{table*}",
    ]
    return "\n".join(lines) + "\n"


def write_baselines(folder: Path, baselines: Sequence[Baseline], caption: str) -> None:
    baselines = _best_first(baselines)
    write_atomically(folder / "table.md", f"{caption}\n\n{markdown_table(baselines)}".encode())
    write_atomically(folder / "table.tex", latex_table(baselines, caption).encode())
    rows = [_flat(baseline.figures()) for baseline in baselines]
    write_atomically(folder / "table.csv", to_csv(list(rows[0]), (list(row.values()) for row in rows)))
    write_atomically(folder / "losses.png", picture_of_all([baseline.curves for baseline in baselines]))


def _for_latex(text: str) -> str:
    return re.sub(r"([%&#_$])", r"\\\1", text)


def _best_first(baselines: Sequence[Baseline]) -> list[Baseline]:
    return sorted(baselines, key=lambda baseline: baseline.scores.cer.value)


def _cells(baseline: Baseline) -> list[str]:
    rates = (baseline.scores.cer, baseline.scores.wer, baseline.scores.ser)
    return [
        *(f"{100 * rate.value:.1f} ({100 * rate.low:.1f} to {100 * rate.high:.1f})" for rate in rates),
        f"{baseline.parameters / 1e6:.2f} M",
        f"{baseline.file_bytes / 1e6:.1f}",
        f"{baseline.crops_per_second:,.0f}",
        f"{baseline.steps:,}",
        f"{baseline.epochs:.1f}",
        "yes" if baseline.converged else "no, stuck" if baseline.stalled else "no, stopped",
    ]


def _flat(figures: dict[str, object]) -> dict[str, str | float]:
    row: dict[str, str | float] = {}
    for name, value in figures.items():
        if isinstance(value, list):
            row[name.replace("interval", "low")], row[name.replace("interval", "high")] = value
        else:
            row[name] = value if isinstance(value, str | int | float) else ""
    return row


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
