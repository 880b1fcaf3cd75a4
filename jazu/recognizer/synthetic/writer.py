"""An imaginary writer, who turns text into pen strokes."""

from bisect import bisect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate, pairwise

import cv2
import numpy as np

from jazu.recognizer.synthetic.glyphs import X_HEIGHT, Glyph, Points, bridge, glyphs

# A stroke that starts this near to the end of the last one is drawn without lifting the pen.
SAME_PLACE = 1.3
SMOOTHING_ROUNDS = 4
# In samples of the curve: about one stroke, and about one swing up and down.
STROKE_SAMPLES = 9
SWING_SAMPLES = 21
MAX_SWING = 4.0

SPACE_WIDTH = 9.0
# A join that fell further would read as one more downstroke, so the pen lifts.
MAX_JOIN_DROP = 6.0
# How much of a writer's distortion of a letter changes from one time to the next.
UNSTEADY_SHARE = 0.5
# Of the writers who are offered other people's letter forms: those who take some, and those who take all.
BORROWING_SHARES = {0.0: 0.45, 0.3: 0.35, 1.0: 0.2}
# Most people who learnt school cursive hardly lift the pen inside a word.
FLUENT_SHARE = 0.4
HOOK_HEIGHT = 3.0
# A dot or a breve lies wholly above this height.
MARK_HEIGHT = 12.0
# Without their marks these are still the same letter to whoever labels the word.
OFTEN_UNMARKED = "іiй"

LetterForms = Mapping[str, Glyph]


@dataclass(frozen=True)
class Motion:
    """What a moving hand does to the strokes that it means to make. Lengths are as in `Writer`."""

    slant: float  # to the right for each unit of height
    haste: float  # how much the pen cuts corners; above 1, letters melt into waves
    # Writing is one swing up and down and another sideways (Hollerbach, 1981). Putting them out of step
    # turns the points of и into loops one way, and opens them into waves the other way.
    looping: float
    tremor: float
    swing: float = 0.0  # what is added to the sideways swing: more closes and widens bowls, less opens them
    aim: float = 0.0  # how far each stroke misses its place

    def follow(self, strokes: list[Points], random: np.random.Generator) -> list[Points]:
        points = np.vstack(strokes)
        starts = np.cumsum([len(stroke) for stroke in strokes[:-1]], dtype=int)
        lifts = starts[np.hypot(*(points[starts] - points[starts - 1]).T) > SAME_PLACE]
        firsts, lasts = np.append(0, lifts), np.append(lifts, len(points)) - 1
        before, after = np.arange(len(points)) - 1, np.arange(len(points)) + 1
        before[firsts], after[lasts] = firsts, lasts

        if self.aim:
            places = np.arange(len(points)) / STROKE_SAMPLES
            misses = random.normal(0, self.aim, (2, int(places[-1]) + 2))
            points += np.column_stack([np.interp(places, np.arange(len(miss)), miss) for miss in misses])
        if self.swing:
            advance = cv2.blur(points[:, :1], (1, SWING_SAMPLES), borderType=cv2.BORDER_REPLICATE)
            points[:, :1] += self.swing * np.clip(points[:, :1] - advance, -MAX_SWING, MAX_SWING)

        pull = np.full((len(points), 1), min(self.haste, 1) / 3)
        pull[firsts] = pull[lasts] = 0  # or short strokes would shrink away
        for _ in range(round(SMOOTHING_ROUNDS * max(self.haste, 1))):
            points += pull * (points[before] + points[after] - 2 * points)
        points[:, 0] += self.looping * np.tanh((points[after, 1] - points[before, 1]) / 2)
        points += self.tremor * np.sin(points @ random.normal(0, 1.6, (2, 2)) + random.uniform(0, 7, 2))
        points[:, 0] += self.slant * points[:, 1]
        return [points[first : last + 1] for first, last in zip(firsts, lasts, strict=True)]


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
    garland: float = 1.0  # how straight a join runs; near 0 it hugs the line and then climbs the next letter's stem
    reach: float = 1.0  # the length of the hook in which a letter ends, against the copybook's
    second_forms: float = 0.0  # the chance of writing a letter in another form than last time
    forgotten_marks: float = 0.0
    unevenness: float = 0.0  # of the letters' widths, and of the places of dots
    shrinking: float = 0.0  # of each letter, against the one before
    borrowed: LetterForms = field(default_factory=dict, repr=False)
    borrowing: float = 0.0  # the share of letters that take their borrowed form
    _habits: dict[str, tuple[Glyph, Points]] = field(default_factory=dict, repr=False)

    @classmethod
    def anyone(cls, random: np.random.Generator, others: Sequence[LetterForms] = ()) -> "Writer":
        sloppiness = random.triangular(0.2, 0.55, 1.2)
        return cls(
            motion=Motion(
                slant=random.normal(0.38, 0.32),
                haste=random.triangular(0.0, 0.45, 1.6),
                looping=random.normal(0, 0.38),
                tremor=random.exponential(0.04),
                swing=random.normal(0.06, 0.14),
                aim=random.uniform(0.2, 0.7) * sloppiness,
            ),
            width=random.lognormal(0.36, 0.22),
            spacing=random.triangular(-0.2, 1.6, 6.2),
            roundness=random.uniform(0.75, 1.35),
            ascenders=random.uniform(0.45, 1.45),
            descenders=random.uniform(0.55, 1.5),
            sloppiness=sloppiness,
            lifts=min(1.0, random.exponential(0.04 if random.random() < FLUENT_SHARE else 0.35)),
            flourishes=random.random(),
            copybook=False,
            garland=random.uniform(0.1, 1.2),
            reach=random.uniform(0.45, 1.15),
            second_forms=random.uniform(0.1, 0.6),
            forgotten_marks=random.random() ** 8,
            unevenness=random.uniform(0.04, 0.2),
            shrinking=random.normal(0.005, 0.012),
            borrowed=others[int(random.integers(len(others)))] if others else {},
            borrowing=random.choice(list(BORROWING_SHARES), p=list(BORROWING_SHARES.values())),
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
        for place, character in enumerate(text):
            if character == " ":
                cursor, leaving = cursor + SPACE_WIDTH * self.width * random.uniform(0.7, 1.4), None
                continue
            size = 1 + 0.6 * (size - 1) + random.normal(0, 0.09 * self.sloppiness)
            rise = 0.7 * rise + random.normal(0, 0.7 * self.sloppiness)
            glyph, curve = self._letter(character, size * (1 - self.shrinking * (min(place, 12) - 3)), random)
            left, right = _sides(curve)
            gap = self.spacing * random.lognormal(0, 0.4 * self.sloppiness)
            # An exit in mid-stroke has no hook to hold the next letter off.
            if leaving is None or glyph.entry is None or leaving[0][1] > 0.25 * X_HEIGHT:
                gap += 1.0
            if self.unevenness and not character.isalnum():
                gap = max(gap, 0) + random.exponential(2.5)
                curve[:, 1] += random.normal(0, 0.8)
            curve += (cursor + gap - left, rise)
            if glyph.entry is not None and not character.isupper():
                can_join = leaving is not None and leaving[0][1] - curve[glyph.entry, 1] < MAX_JOIN_DROP
                if leaving is not None and can_join and random.random() >= self.lifts:
                    strokes.append(_join(leaving, glyph, curve, glyph.entry, self.garland))
                elif not strokes and random.random() < self.flourishes / 2:
                    strokes += _lead_in(glyph, curve, glyph.entry, random)
            strokes += self._strokes(character, glyph, curve, rise, random)
            leaving = None if glyph.exit is None else _leaving(glyph, curve, glyph.exit)
            cursor += gap + right - left
        if leaving is not None and leaving[0][1] < 0.25 * X_HEIGHT and random.random() < self.flourishes:
            strokes.append(bridge(*leaving, leaving[0] + random.uniform((1, 1), (5, 6)), np.array([1.0, 1.2])))
        return self.motion.follow(strokes, random)

    def _letter(self, character: str, size: float, random: np.random.Generator) -> tuple[Glyph, Points]:
        if character not in self._habits or (self.second_forms and random.random() < self.second_forms):
            chosen = self._form(character, random)
            self._habits[character] = chosen, _distorted(chosen.knots, self.sloppiness, random)
        glyph, knots = self._habits[character]
        curve = glyph.curve(_distorted(knots, UNSTEADY_SHARE * self.sloppiness, random), self.roundness)
        heights = curve[:, 1]
        if self.reach != 1 and character.isalpha() and (is_body := heights > HOOK_HEIGHT).any():
            curve[:, 0] += (self.reach - 1) * np.maximum(curve[:, 0] - curve[is_body, 0].max(), 0)
        # Capitals and digits keep enough of their height to be told from small letters.
        ascenders = self.ascenders if character.islower() else max(self.ascenders, 0.7)
        heights += (ascenders - 1) * np.maximum(heights - X_HEIGHT, 0) + (self.descenders - 1) * np.minimum(heights, 0)
        width = self.width * random.lognormal(0, self.unevenness) if self.unevenness else self.width
        return glyph, curve * (width * size, size)

    def _form(self, character: str, random: np.random.Generator) -> Glyph:
        if self.copybook:
            return glyphs()[character][0]
        if character in self.borrowed and random.random() < self.borrowing:
            return self.borrowed[character]
        variants, shares = _cumulative_shares(character)
        return variants[min(bisect(shares, random.random()), len(variants) - 1)]

    def _strokes(
        self, character: str, glyph: Glyph, curve: Points, rise: float, random: np.random.Generator
    ) -> list[Points]:
        """Dots and bars are added after the word, and so land late or are forgotten."""
        body, *others = (curve[start:end] for start, end in pairwise([0, *glyph.stroke_ends]))
        strokes = [body]
        for stroke in others:
            if not (self.unevenness and character.islower() and stroke[:, 1].min() - rise > 0.9 * MARK_HEIGHT):
                strokes.append(stroke)
            elif character not in OFTEN_UNMARKED or random.random() >= self.forgotten_marks:
                strokes.append(stroke + random.normal((4, 4), (10, 6)) * self.unevenness)
        return strokes


@cache
def _cumulative_shares(character: str) -> tuple[list[Glyph], list[float]]:
    variants = glyphs()[character]
    return variants, list(accumulate(variant.weight for variant in variants))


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


def _join(leaving: tuple[Points, Points], glyph: Glyph, curve: Points, entry: int, garland: float = 1.0) -> Points:
    heading = curve[entry + 1] - curve[entry] if glyph.flows_in else (curve[entry] - leaving[0]) * (garland, 1.6)
    return bridge(*leaving, curve[entry], heading)
