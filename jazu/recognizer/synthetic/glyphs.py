"""The pen's path for each character, as a smooth curve through the knots in strokes/*.txt.

docs/synthetic.md explains their notation.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from itertools import accumulate, pairwise, product

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
"""Count x 2: x to the right and y upwards from the baseline, in tenths of a small letter's height."""

SAMPLES_PER_SPAN = 5

_along = np.linspace(0, 1, SAMPLES_PER_SPAN + 1)[:, None]
# The cubic Hermite weights of a span's start, its end, and the tangents at each.
_HERMITE = np.hstack(
    [
        (1 + 2 * _along) * (1 - _along) ** 2,
        _along**2 * (3 - 2 * _along),
        _along * (1 - _along) ** 2,
        _along**2 * (_along - 1),
    ]
)


STROKE_FILES = ("parts.txt", "small.txt", "capital.txt", "latin.txt", "signs.txt")
X_HEIGHT = 10.0


@dataclass(frozen=True)
class Knot:
    x: float
    y: float
    marks: str  # of "<" (the pen enters here), ">" (it leaves here) and "!" (a corner)


Outline = list[list[Knot]]


@dataclass(frozen=True, eq=False)
class Glyph:
    """One way to write a character. `entry`, `exit` and `stroke_ends` count samples of its curve, not knots.

    There are thousands, so each works out its curve only when it is first written.
    """

    weight: float
    outline: Outline

    @cached_property
    def knots(self) -> Points:
        return np.array([(knot.x, knot.y) for stroke in self.outline for knot in stroke])

    @cached_property
    def stroke_ends(self) -> list[int]:
        return list(accumulate((len(stroke) - 1) * SAMPLES_PER_SPAN + 1 for stroke in self.outline))

    @cached_property
    def entry(self) -> int | None:
        return min(self._marked("<"), default=None)

    @cached_property
    def exit(self) -> int | None:
        return max(self._marked(">"), default=None)

    @cached_property
    def flows_in(self) -> bool:
        """Whether the join runs on into a stroke, as in е, and does not just touch it, as in о."""
        return self.entry in (0, *self.stroke_ends) and self.entry not in self._marked("!")

    def curve(self, knots: Points, roundness: float) -> Points:
        straight, bend = self._spline @ knots
        return np.asarray(straight + roundness * bend)

    @cached_property
    def _spline(self) -> NDArray[np.float64]:
        weights, first = np.zeros((2, self.stroke_ends[-1], len(self.knots))), 0
        for stroke, (start, end) in zip(self.outline, pairwise([0, *self.stroke_ends]), strict=True):
            own = slice(first, first + len(stroke))
            weights[:, start:end, own] = spline_weights(self.knots[own], ["!" in knot.marks for knot in stroke])
            first += len(stroke)
        return weights

    def _marked(self, mark: str) -> list[int]:
        return [
            start + position * SAMPLES_PER_SPAN
            for stroke, start in zip(self.outline, [0, *self.stroke_ends], strict=False)
            for position, knot in enumerate(stroke)
            if mark in knot.marks
        ]


@cache
def glyphs() -> dict[str, list[Glyph]]:
    folder = files(__package__) / "strokes"
    outlines = parse_outlines("\n".join((folder / name).read_text("utf-8") for name in STROKE_FILES))
    return {name: [Glyph(*variant) for variant in variants] for name, variants in outlines.items() if len(name) == 1}


def parse_outlines(text: str) -> dict[str, list[tuple[float, Outline]]]:
    """Return each name's variants, with shares that sum to 1. A borrowed part multiplies them by its own."""
    lines = defaultdict(list)
    for line in text.splitlines():
        if line.strip() and not line.startswith("#"):
            name, weight, pieces = line.split(maxsplit=2)
            lines[name].append((float(weight), pieces.split("|")))

    @cache
    def variants(name: str) -> list[tuple[float, Outline]]:
        total = sum(weight for weight, _ in lines[name])
        return [
            (weight / total * math.prod(share for share, _ in chosen), [s for _, outline in chosen for s in outline])
            for weight, pieces in lines[name]
            for chosen in product(*(choices(piece.split()) for piece in pieces))
        ]

    def choices(words: list[str]) -> list[tuple[float, Outline]]:
        if not words[0].startswith("@"):
            return [(1.0, [[_knot(word) for word in words]])]
        shift = _knot(words[1] if len(words) > 1 else "0,0")
        scale = _knot(words[2] if len(words) > 2 else "1,1")
        return [
            (share, [[_moved(knot, shift, scale) for knot in stroke] for stroke in outline])
            for share, outline in variants(words[0][1:])
        ]

    return {name: variants(name) for name in list(lines)}


def _knot(word: str) -> Knot:
    x, y = word.strip("<>!").split(",")
    return Knot(float(x), float(y), "".join(mark for mark in "<>!" if mark in word))


def _moved(knot: Knot, shift: Knot, scale: Knot) -> Knot:
    return Knot(knot.x * scale.x + shift.x, knot.y * scale.y + shift.y, knot.marks)


def spline_weights(points: Points, corners: list[bool]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the matrices with which `(straight + roundness * bend) @ points` samples a Catmull-Rom spline.

    They still serve when the points have been moved a little, so one product draws a letter in any hand.
    """
    pick = np.eye(len(points))
    spans = np.linalg.norm(np.diff(points, axis=0), axis=1)

    def tangent(at: int, span: int) -> NDArray[np.float64]:
        if corners[at] or at in (0, len(points) - 1):
            return np.asarray(pick[span + 1] - pick[span])
        return np.asarray((pick[at + 1] - pick[at - 1]) * spans[span] / (spans[at - 1] + spans[at]))

    straight, bend = [pick[:1]], [np.zeros((1, len(points)))]
    for span in range(len(points) - 1):
        straight.append(_HERMITE[1:, :2] @ pick[span : span + 2])
        bend.append(_HERMITE[1:, 2:] @ np.array([tangent(span, span), tangent(span + 1, span)]))
    return np.vstack(straight), np.vstack(bend)


def bridge(start: Points, start_heading: Points, end: Points, end_heading: Points) -> Points:
    """The curve that leaves one point and reaches another, each in a given direction."""
    reach = float(np.hypot(*(end - start)))
    tangents = [heading * (reach / (np.hypot(*heading) + 1e-9)) for heading in (start_heading, end_heading)]
    return np.asarray(_HERMITE @ np.array([start, end, *tangents]))
