"""What a moving hand does to the strokes that it means to make."""

from dataclasses import dataclass

import cv2
import numpy as np

from jazu.recognizer.synthetic.splines import Points

# A stroke that starts this near to the end of the last one is drawn without lifting the pen.
SAME_PLACE = 1.3
SMOOTHING_ROUNDS = 4
# In samples of the curve: about one stroke, and about one swing up and down.
STROKE_SAMPLES = 9
SWING_SAMPLES = 21
MAX_SWING = 4.0


@dataclass(frozen=True)
class Motion:
    """Lengths are in tenths of a small letter's height."""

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
