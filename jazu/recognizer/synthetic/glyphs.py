"""The pen's path for each character, read from strokes/*.txt. docs/synthetic.md explains the notation."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from itertools import accumulate, product

import numpy as np
from numpy.typing import NDArray

from jazu.recognizer.synthetic.splines import SAMPLES_PER_SPAN, Points, spline_weights

STROKE_FILES = ("parts.txt", "small.txt", "capital.txt", "signs.txt")
X_HEIGHT = 10.0


@dataclass(frozen=True)
class Knot:
    x: float
    y: float
    marks: str  # of "<" (the pen enters here), ">" (it leaves here) and "!" (a corner)


Outline = list[list[Knot]]


@dataclass(frozen=True, eq=False)
class Glyph:
    """One way to write a character. `entry`, `exit` and `stroke_ends` count samples of its curve, not knots."""

    weight: float
    knots: Points
    straight: NDArray[np.float64]
    bend: NDArray[np.float64]
    stroke_ends: list[int]
    entry: int | None
    flows_in: bool  # The join runs on into the first stroke, as in е, and does not just touch it, as in о.
    exit: int | None

    def curve(self, knots: Points, roundness: float) -> Points:
        return (self.straight + roundness * self.bend) @ knots


@cache
def glyphs() -> dict[str, list[Glyph]]:
    folder = files(__package__) / "strokes"
    outlines = parse_outlines("\n".join((folder / name).read_text("utf-8") for name in STROKE_FILES))
    return {name: [_glyph(*variant) for variant in variants] for name, variants in outlines.items() if len(name) == 1}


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
            (share, [[replace(k, x=k.x * scale.x + shift.x, y=k.y * scale.y + shift.y) for k in s] for s in outline])
            for share, outline in variants(words[0][1:])
        ]

    return {name: variants(name) for name in list(lines)}


def _knot(word: str) -> Knot:
    x, y = word.strip("<>!").split(",")
    return Knot(float(x), float(y), "".join(mark for mark in "<>!" if mark in word))


def _glyph(weight: float, outline: Outline) -> Glyph:
    stroke_ends = list(accumulate((len(stroke) - 1) * SAMPLES_PER_SPAN + 1 for stroke in outline))
    knots = np.array([(knot.x, knot.y) for stroke in outline for knot in stroke])
    straight, bend = np.zeros((2, stroke_ends[-1], len(knots)))
    entry = exit_ = None
    flows_in = False
    first = 0
    for stroke, start, end in zip(outline, [0, *stroke_ends], stroke_ends, strict=False):
        own = slice(first, first + len(stroke))
        straight[start:end, own], bend[start:end, own] = spline_weights(knots[own], ["!" in k.marks for k in stroke])
        for position, knot in enumerate(stroke):
            if "<" in knot.marks and entry is None:
                entry, flows_in = start + position * SAMPLES_PER_SPAN, position == 0 and "!" not in knot.marks
            if ">" in knot.marks:
                exit_ = start + position * SAMPLES_PER_SPAN
        first += len(stroke)
    return Glyph(weight, knots, straight, bend, stroke_ends, entry, flows_in, exit_)
