"""An imaginary writer, who turns text into pen strokes."""

from dataclasses import dataclass, field

import numpy as np

from jazu.recognizer.synthetic.glyphs import X_HEIGHT, Glyph, glyphs
from jazu.recognizer.synthetic.motion import Motion
from jazu.recognizer.synthetic.splines import Points, bridge

SPACE_WIDTH = 9.0
# A join that fell further would read as one more downstroke, so the pen lifts.
MAX_JOIN_DROP = 6.0
# How much of a writer's distortion of a letter changes from one time to the next.
UNSTEADY_SHARE = 0.5


def can_write(text: str) -> bool:
    return bool(text.strip()) and all(character == " " or character in glyphs() for character in text)


@dataclass(frozen=True)
class Writer:
    """Lengths are in tenths of a small letter's height."""

    motion: Motion
    width: float
    spacing: float
    roundness: float
    ascenders: float  # their length against the copybook's
    descenders: float
    sloppiness: float  # 0 is the copybook, above 1 is hard to read
    lifts: float  # the share of joins that the pen skips
    flourishes: float  # the chance of a stroke that leads into or out of a word
    copybook: bool  # keeps to the first form of each letter, which is the one taught at school
    _habits: dict[str, tuple[Glyph, Points]] = field(default_factory=dict, repr=False)

    @classmethod
    def anyone(cls, random: np.random.Generator) -> "Writer":
        return cls(
            motion=Motion(
                slant=random.normal(0.55, 0.35),
                haste=random.random(),
                looping=random.normal(-0.1, 0.5),
                tremor=random.exponential(0.06),
            ),
            width=random.lognormal(0.35, 0.24),
            spacing=random.uniform(0.0, 6.0),
            roundness=random.uniform(0.6, 1.3),
            ascenders=random.uniform(0.5, 1.45),
            descenders=random.uniform(0.55, 1.5),
            sloppiness=random.uniform(0.4, 1.3),
            lifts=random.choice([0.03, 0.1, 0.25, 0.5, 0.95], p=[0.35, 0.3, 0.18, 0.11, 0.06]),
            flourishes=random.random(),
            copybook=False,
        )

    @classmethod
    def neat(cls, random: np.random.Generator) -> "Writer":
        return cls(
            motion=Motion(slant=random.uniform(0.2, 0.4), haste=0.1, looping=0.0, tremor=0.02),
            width=random.uniform(1.05, 1.2),
            spacing=random.uniform(2.2, 2.8),
            roundness=random.uniform(1.0, 1.15),
            ascenders=random.uniform(0.85, 1.0),
            descenders=random.uniform(0.8, 1.0),
            sloppiness=0.25,
            lifts=0.0,
            flourishes=0.2,
            copybook=True,
        )

    def write(self, text: str, random: np.random.Generator) -> list[Points]:
        strokes: list[Points] = []
        cursor, size, rise = 0.0, 1.0, 0.0
        leaving: tuple[Points, Points] | None = None
        for character in text:
            if character == " ":
                cursor, leaving = cursor + SPACE_WIDTH * self.width * random.uniform(0.7, 1.4), None
                continue
            size = 1 + 0.6 * (size - 1) + random.normal(0, 0.09 * self.sloppiness)
            rise = 0.7 * rise + random.normal(0, 0.7 * self.sloppiness)
            glyph, curve = self._letter(character, size, random)
            left, right = _sides(curve)
            gap = self.spacing * random.lognormal(0, 0.4 * self.sloppiness)
            # An exit in mid-stroke has no hook to hold the next letter off.
            if leaving is None or glyph.entry is None or leaving[0][1] > 0.25 * X_HEIGHT:
                gap += 1.0
            curve += (cursor + gap - left, rise)
            if glyph.entry is not None and not character.isupper():
                can_join = leaving is not None and leaving[0][1] - curve[glyph.entry, 1] < MAX_JOIN_DROP
                if leaving is not None and can_join and random.random() >= self.lifts:
                    strokes.append(_join(leaving, glyph, curve, glyph.entry))
                elif not strokes and random.random() < self.flourishes / 2:
                    strokes += _lead_in(glyph, curve, glyph.entry, random)
            strokes += [
                curve[start:end] for start, end in zip([0, *glyph.stroke_ends], glyph.stroke_ends, strict=False)
            ]
            leaving = None if glyph.exit is None else _leaving(glyph, curve, glyph.exit)
            cursor += gap + right - left
        if leaving is not None and leaving[0][1] < 0.25 * X_HEIGHT and random.random() < self.flourishes:
            strokes.append(bridge(*leaving, leaving[0] + random.uniform((1, 1), (5, 6)), np.array([1.0, 1.2])))
        return self.motion.follow(strokes, random)

    def _letter(self, character: str, size: float, random: np.random.Generator) -> tuple[Glyph, Points]:
        if character not in self._habits:
            variants = glyphs()[character]
            chosen = variants[0] if self.copybook else _by_weight(variants, random.random())
            self._habits[character] = chosen, _distorted(chosen.knots, self.sloppiness, random)
        glyph, knots = self._habits[character]
        curve = glyph.curve(_distorted(knots, UNSTEADY_SHARE * self.sloppiness, random), self.roundness)
        heights = curve[:, 1]
        # Capitals and digits keep enough of their height to be told from small letters.
        ascenders = self.ascenders if character.islower() else max(self.ascenders, 0.7)
        heights += (ascenders - 1) * np.maximum(heights - X_HEIGHT, 0) + (self.descenders - 1) * np.minimum(heights, 0)
        return glyph, curve * (self.width * size, size)


def _by_weight(variants: list[Glyph], chance: float) -> Glyph:
    for variant in variants:
        chance -= variant.weight
        if chance < 0:
            break
    return variant


def _distorted(knots: Points, amount: float, random: np.random.Generator) -> Points:
    """Bend the letter as a whole, so that strokes which meet still meet, and nudge each knot a little."""
    centred = knots - X_HEIGHT / 2
    stretch = centred @ (random.standard_normal((2, 2)) * ((0.14, 0.07), (0.09, 0.07)))
    waves = np.sin(centred @ random.normal(0, 0.28, (2, 3)) + random.uniform(0, 7, 3)) @ random.normal(0, 0.5, (3, 2))
    return np.asarray(knots + amount * (stretch + waves + random.normal(0, 0.2, knots.shape)))


def _sides(curve: Points) -> tuple[float, float]:
    """Loops above and below the line may overhang the neighbours."""
    within_line = curve[np.abs(curve[:, 1] - X_HEIGHT / 2) < 0.7 * X_HEIGHT, 0]
    columns = within_line if len(within_line) else curve[:, 0]
    return float(columns.min()), float(columns.max())


def _leaving(glyph: Glyph, curve: Points, exit_: int) -> tuple[Points, Points]:
    at_stroke_end = exit_ + 1 in glyph.stroke_ends
    return curve[exit_], curve[exit_] - curve[exit_ - 1] if at_stroke_end else np.array([1.0, -0.2])


def _lead_in(glyph: Glyph, curve: Points, entry: int, random: np.random.Generator) -> list[Points]:
    """A stroke that rises into a word's first letter. A long one starts with a hook, and makes и look like м."""
    height = curve[entry, 1]
    if height < 0.3 * X_HEIGHT:
        return []
    rise = random.uniform(0.3, 1) * min(height, X_HEIGHT)
    start = curve[entry] - (random.uniform(2, 4) + 0.3 * rise, rise)
    return [_join((start, np.array([1.0, random.uniform(-0.8, 1)])), glyph, curve, entry)]


def _join(leaving: tuple[Points, Points], glyph: Glyph, curve: Points, entry: int) -> Points:
    heading = curve[entry + 1] - curve[entry] if glyph.flows_in else (curve[entry] - leaving[0]) * (1, 1.6)
    return bridge(*leaving, curve[entry], heading)
