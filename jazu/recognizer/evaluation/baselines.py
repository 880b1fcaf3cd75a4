"""Networks side by side: the table and the loss curves."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from jazu.recognizer.atomic_write import write_atomically
from jazu.recognizer.evaluation.pictures import to_png
from jazu.recognizer.evaluation.report import to_csv
from jazu.recognizer.evaluation.scores import Rate, Scores, rate_fields

CURVE_POINTS = 60
STEPS_A_DRAWN_POINT = 30
FEWEST_DRAWN_POINTS = 6
RATES = ("cer", "wer", "ser")
_HEADER = ("Network", "CER %", "WER %", "SER %", "Parameters", "File, MB", "Crops a second", "Steps", "Epochs")

Curve = list[tuple[float, float]]  # seconds, and the loss for each crop


@dataclass(frozen=True)
class Baseline:
    network: str
    task: str  # a digest of the crops, the budget and the recipe
    scores: Scores
    parameters: int
    published_parameters: int | None
    file_bytes: int
    crops_per_second: float
    steps: int
    epochs: float
    seconds: float
    left_out: int
    losses: Curve

    def figures(self) -> dict[str, object]:
        own = {name: value for name, value in vars(self).items() if name not in ("task", "scores", "losses")}
        return {"network": self.network, "crops": self.scores.crops} | rate_fields(self.scores) | own

    def save(self, path: Path) -> None:
        write_atomically(path, json.dumps(asdict(self)).encode())

    @classmethod
    def saved_in(cls, path: Path, task: str) -> "Baseline | None":
        """None unless the file holds a result for this very task."""
        try:
            fields = json.loads(path.read_bytes())
            scores = fields["scores"] | {name: Rate(**fields["scores"][name]) for name in RATES}
            saved = cls(**fields | {"scores": Scores(**scores)})
        except (OSError, ValueError, TypeError, KeyError):
            return None
        return saved if saved.task == task else None


def thinned(curve: Curve, points: int = CURVE_POINTS) -> Curve:
    """Single steps are too noisy to compare, and too many to keep."""
    parts = np.array_split(np.array(curve), min(len(curve), points))
    return [(round(float(part[-1, 0]), 2), round(float(part[:, 1].mean()), 4)) for part in parts]


def markdown_table(baselines: Sequence[Baseline]) -> str:
    rows = [_HEADER, ["---"] * len(_HEADER), *map(_cells, _best_first(baselines))]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def write_baselines(folder: Path, baselines: Sequence[Baseline], caption: str) -> None:
    baselines = _best_first(baselines)
    write_atomically(folder / "table.md", f"{caption}\n\n{markdown_table(baselines)}".encode())
    rows = [_flat(baseline.figures()) for baseline in baselines]
    write_atomically(folder / "table.csv", to_csv(list(rows[0]), (list(row.values()) for row in rows)))
    write_atomically(folder / "losses.png", _curves(baselines))


def _best_first(baselines: Sequence[Baseline]) -> list[Baseline]:
    return sorted(baselines, key=lambda baseline: baseline.scores.cer.value)


def _cells(baseline: Baseline) -> list[str]:
    rates = (baseline.scores.cer, baseline.scores.wer, baseline.scores.ser)
    return [
        f"`{baseline.network}`",
        *(f"{100 * rate.value:.1f} ({100 * rate.low:.1f} to {100 * rate.high:.1f})" for rate in rates),
        f"{baseline.parameters / 1e6:.2f} M",
        f"{baseline.file_bytes / 1e6:.1f}",
        f"{baseline.crops_per_second:,.0f}",
        f"{baseline.steps:,}",
        f"{baseline.epochs:.1f}",
    ]


def _flat(figures: dict[str, object]) -> dict[str, str | float]:
    row: dict[str, str | float] = {}
    for name, value in figures.items():
        if isinstance(value, list):
            row[name.replace("interval", "low")], row[name.replace("interval", "high")] = value
        else:
            row[name] = value if isinstance(value, str | int | float) else ""
    return row


def _curves(baselines: Sequence[Baseline]) -> bytes:
    figure = Figure(figsize=(9, 5), layout="constrained")
    axes, colours = figure.subplots(), colormaps["tab10"]
    for number, baseline in enumerate(baselines):
        style = "-" if number < colours.N else "--"
        points = max(FEWEST_DRAWN_POINTS, baseline.steps // STEPS_A_DRAWN_POINT)
        seconds, losses = np.array(thinned(baseline.losses, points)).T
        axes.plot(seconds, np.maximum(losses, 1e-3), style, color=colours(number % colours.N), label=baseline.network)
    axes.set(xlabel="Seconds of training", ylabel="Training loss for each crop", yscale="log")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", title="Lowest CER first")
    return to_png(figure)
