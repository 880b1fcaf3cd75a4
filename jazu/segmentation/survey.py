"""A first look at a small copy of the page: how large the writing is, and which way it runs."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from jazu.segmentation.arrays import Floats, Grey, Integers
from jazu.segmentation.ink import Ink
from jazu.segmentation.paper import darkness_of, full_ink
from jazu.segmentation.rules import erase_rules

PREVIEW_SIDE_PX = 1100
WIDEST_STROKE_SHARE = 1 / 40  # of the longer side
SHORTEST_RULE_SHARE = 1 / 8  # likewise
SHORTEST_RULE_PX = 64
FEWEST_STROKE_PIXELS = 6
SKEWS_DEGREES = np.arange(-30, 30.1, 1.0)
SAMPLE_PIXELS = 6000
STRIP_HEIGHTS = 8  # rows are summed over strips so many stroke heights wide, within which a line is straight
PITCH_HEIGHTS = (1.1, 8.0)  # where the distance between lines is sought, in stroke heights
WIDEST_PITCH_HEIGHTS = 4.5  # lines further apart say nothing of the size of their letters
LONE_LINE_PITCH_HEIGHTS = 2.5
WEAKEST_RHYTHM = 0.1  # rise of the autocorrelation from its dip to its peak
SIDEWAYS_SHARPNESS_RATIO = 1.3
FEWEST_SIDEWAYS_STROKES = 20


class Survey(NamedTuple):
    pitch: float
    """The distance from one line to the next, in the page's pixels."""
    skew_degrees: float
    seems_sideways: bool


def survey_page(pyramid: list[Grey]) -> Survey | None:
    """None for a blank page. The last image of the pyramid is the preview."""
    ink = _rough_ink(pyramid[-1])
    if not len(ink):
        return None
    height = _typical(ink.strokes.height, ink)
    skew, sharpness = _skew(ink.x, ink.y, height)
    _, sideways_sharpness = _skew(ink.y, ink.x, height)
    seems_sideways = (
        sideways_sharpness > SIDEWAYS_SHARPNESS_RATIO * sharpness
        and np.count_nonzero(ink.strokes.area) >= FEWEST_SIDEWAYS_STROKES
    )
    pitch = _pitch(ink.x, ink.y - ink.x * math.tan(math.radians(skew)), height)
    return Survey(pitch * max(pyramid[0].shape) / max(pyramid[-1].shape), skew, bool(seems_sideways))


def build_pyramid(grey: Grey) -> list[Grey]:
    """The page, halved again and again down to the size of a preview."""
    pyramid = [grey]
    while max(grey.shape) > PREVIEW_SIDE_PX and min(grey.shape) >= 2:
        height, width = grey.shape[0] // 2, grey.shape[1] // 2
        grey = cv2.resize(grey[: 2 * height, : 2 * width], (width, height), interpolation=cv2.INTER_AREA)
        pyramid.append(grey)
    return pyramid


def _rough_ink(preview: Grey) -> Ink:
    side = max(preview.shape)
    darkness = darkness_of(preview, round(side * WIDEST_STROKE_SHARE))
    darkness = erase_rules(darkness, max(SHORTEST_RULE_PX, round(side * SHORTEST_RULE_SHARE)))
    ink = Ink.from_mask((darkness > 0.4 * (full_ink(darkness) or math.inf)).view(np.uint8))
    return ink[((ink.strokes.area >= FEWEST_STROKE_PIXELS) & (ink.strokes.height > 2))[ink.stroke]]


def _typical(sizes: Integers, ink: Ink) -> float:
    """A median in which large strokes count for more than specks, but one blot cannot outvote the writing."""
    order = np.argsort(sizes)
    weights = np.cumsum(np.sqrt(ink.strokes.area[order]))
    return float(sizes[order][np.searchsorted(weights, weights[-1] / 2)])


def _skew(x: Integers, y: Integers, height: float) -> tuple[float, float]:
    """The angle at which ink gathers most sharply into rows, and how sharply."""
    chosen = np.random.default_rng(0).integers(len(x), size=SAMPLE_PIXELS)
    x, y = x[chosen], y[chosen]
    angles = np.radians(SKEWS_DEGREES)[:, None]
    rows = (y * np.cos(angles) - x * np.sin(angles)) * (3 / height)
    bins = (rows - rows.min()).astype(np.int64)
    count = int(bins.max()) + 1
    profiles = np.bincount((bins + count * np.arange(len(angles))[:, None]).ravel(), minlength=count * len(angles))
    profiles = profiles.reshape(len(angles), count).astype(np.float32)
    ripple = profiles - cv2.blur(profiles, (13, 1), borderType=cv2.BORDER_CONSTANT)
    sharpness = (ripple**2).sum(axis=1) / (profiles**2).sum(axis=1)
    best = int(np.argmax((ripple**2).sum(axis=1)))
    return float(SKEWS_DEGREES[best]), float(sharpness[best])


def _pitch(x: Integers, y: Floats, height: float) -> float:
    """The first strong peak in the autocorrelation of the rows' ink."""
    strips = (x / (STRIP_HEIGHTS * height)).astype(np.int64)
    rows = (y - y.min()).astype(np.int64)
    shortest, longest = (round(height * share) for share in PITCH_HEIGHTS)
    length = int(rows.max()) + 2 * longest + 2
    profiles = np.bincount(strips * length + rows, minlength=(strips.max() + 1) * length).reshape(-1, length)
    smooth = cv2.GaussianBlur(np.sqrt(profiles, dtype=np.float32), (0, 1), height / 6, borderType=cv2.BORDER_CONSTANT)
    echo = np.fft.irfft((np.abs(np.fft.rfft(smooth)) ** 2).sum(axis=0), length)[: longest + 2]
    rise = (echo - np.minimum.accumulate(echo)) / echo[0]
    peaks = [lag for lag in range(shortest, longest + 1) if echo[lag - 1] < echo[lag] >= echo[lag + 1]]
    strongest = max((rise[lag] for lag in peaks), default=0)
    if strongest < WEAKEST_RHYTHM:
        return LONE_LINE_PITCH_HEIGHTS * height
    return min(next(lag for lag in peaks if rise[lag] >= strongest / 2), WIDEST_PITCH_HEIGHTS * height)
