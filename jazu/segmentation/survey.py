"""A first look at a small copy of the page: is it blank or a negative, how large is the writing, which way does it run?

The copy is the last level of a pyramid: the page in grey, at a series of sizes that halve.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from jazu.images import Pixels
from jazu.segmentation.cleaning import darkness_of, erase_rules, full_ink, quantile_of
from jazu.segmentation.geometry import Box
from jazu.segmentation.ink import Floats, Grey, Ink, Integers

# The pyramid:
PREVIEW_SIDE_PX = 1100
MOST_FULL_SIZE_PIXELS = 24_000_000  # a larger page starts at half size, to spare memory
BAND_ROWS = 64

# Light writing on a dark ground, as on microfilm:
GROUND_SAMPLE_STEP = 2
GROUND_PX = 15
LEAST_CONTRAST = 25  # grey levels
LIGHT_OVER_DARK = 2.0
LIGHTEST_DARK_GROUND = 160

# Pitch and skew:
WIDEST_STROKE_SHARE = 1 / 40  # of the longer side
SHORTEST_RULE_SHARE = 1 / 8  # likewise
SHORTEST_RULE_PX = 100
WIDEST_STROKE_PX = 20
LEAST_STROKE_SPREAD = 4.0  # the squared diagonal over the area; a disc has 2.5
LEAST_DRAWN_SHARE = 0.25
SHORTEST_SKEWED_HEIGHTS = 12  # a word or two is too short to tell skew from slant
STEEP_DEGREES = 6
NOISE_DARKNESS = ((0.25, 6), (0.5, 30))  # quantiles; those of a grainy photo are about 2 and 9
FEWEST_STROKE_PIXELS = 6
ROUGH_INK_SHARE = 0.4  # of full ink
# What erasing leaves of a blank page's ruling is both paler and far less than the ruling.
RULE_REMAINS_DARKNESS = 0.8
RULE_REMAINS_SHARE = 0.1
SKEWS_DEGREES = np.arange(-30, 30.1, 1.0)
ROWS_PER_HEIGHT = 3
RIPPLE_ROWS = 13  # what changes more slowly is the shape of the page, not its lines
SAMPLE_PIXELS = 3500
STRIP_HEIGHTS = 8  # rows are summed over strips so many stroke heights wide, within which a line is straight
PITCH_HEIGHTS = (1.1, 8.0)  # where the distance between lines is sought, in stroke heights
WIDEST_PITCH_HEIGHTS = 4.5  # lines further apart say nothing of the size of their letters
LONE_LINE_PITCH_HEIGHTS = 2.5
TALLEST_LONE_LINE_HEIGHTS = 5
LONE_LINE_PITCH_SPREADS = 1.3  # times the height of the line, from ascenders to tails
WEAKEST_RHYTHM = 0.1  # rise of the autocorrelation from its dip to its peak
SIDEWAYS_SHARPNESS_RATIO = 1.3
FEWEST_SIDEWAYS_STROKES = 20


class Level(NamedTuple):
    grey: Grey
    step: int
    """The page's pixels in one of this level's."""


def build_pyramid(pixels: Pixels, left_out: Sequence[Box] = ()) -> list[Level]:
    levels = [_largest_level(pixels)]
    if left_out:
        _blank_out(levels[0], left_out)
    while max(levels[-1].grey.shape) > PREVIEW_SIDE_PX and min(levels[-1].grey.shape) >= 2:
        levels.append(Level(_halved(levels[-1].grey), 2 * levels[-1].step))
    return levels


def _largest_level(pixels: Pixels) -> Level:
    height, width = pixels.shape[:2]
    if height * width <= MOST_FULL_SIZE_PIXELS:
        return Level(cv2.cvtColor(pixels, cv2.COLOR_BGR2GRAY), 1)
    grey = np.empty((height // 2, width // 2), np.uint8)
    for top in range(0, len(grey), BAND_ROWS):
        band = pixels[2 * top : 2 * (top + BAND_ROWS)]
        grey[top : top + BAND_ROWS] = _halved(cv2.cvtColor(band, cv2.COLOR_BGR2GRAY))
    return Level(grey, 2)


def _halved(grey: Grey) -> Grey:
    height, width = grey.shape[0] // 2, grey.shape[1] // 2
    return cv2.resize(grey[: 2 * height, : 2 * width], (width, height), interpolation=cv2.INTER_AREA)


def _blank_out(level: Level, regions: Sequence[Box]) -> None:
    """Regions take the grey of the paper outside them before anything is measured, so their content is ignored."""
    grey, step = level
    places = [
        Box.between(box.x // step, box.y // step, -(-box.right // step), -(-box.bottom // step)).slices
        for box in regions
    ]
    for place in places:
        grey[place] = 0
    paper = quantile_of(grey, 0.5, floor=1)
    for place in places:
        grey[place] = paper


def is_negative(preview: Grey) -> bool:
    """Writing is the thin part that differs from its surroundings, whatever the desk and the margins are like."""
    small = np.ascontiguousarray(preview[::GROUND_SAMPLE_STEP, ::GROUND_SAMPLE_STEP])
    if np.quantile(small[::4, ::4], 0.5) > LIGHTEST_DARK_GROUND:
        return False
    ground = cv2.medianBlur(small, GROUND_PX)
    light, dark = (
        np.count_nonzero(cv2.subtract(*pair) > LEAST_CONTRAST) for pair in ((small, ground), (ground, small))
    )
    return bool(light > LIGHT_OVER_DARK * dark)


class Survey(NamedTuple):
    pitch: float
    """The distance from one line to the next, in the page's pixels."""
    skew_degrees: float
    seems_sideways: bool


def survey_page(preview: Level) -> Survey | None:
    """None for a blank page, and for a picture with no clear paper in it."""
    side = max(preview.grey.shape)
    darkness = darkness_of(preview.grey, max(WIDEST_STROKE_PX, round(side * WIDEST_STROKE_SHARE)))
    if all(quantile_of(darkness, share) >= level for share, level in NOISE_DARKNESS):
        return None
    ink = _rough_ink(darkness, side)
    if not _has_strokes(ink):
        return None
    height = _typical(ink.strokes.height, ink)
    skew, sharpness = _skew(ink.x, ink.y, height)
    _, sideways_sharpness = _skew(ink.y, ink.x, _typical(ink.strokes.width, ink))
    seems_sideways = (
        sideways_sharpness > SIDEWAYS_SHARPNESS_RATIO * sharpness
        and np.count_nonzero(ink.strokes.area) >= FEWEST_SIDEWAYS_STROKES
    )
    if ink.box.width < SHORTEST_SKEWED_HEIGHTS * height:
        skew = 0.0
    left_over = skew
    if abs(skew) >= STEEP_DEGREES:  # steep ruling has escaped erasing, and ties the letters into huge strokes
        levelled = _rough_ink(cv2.warpAffine(darkness, *levelling_turn(darkness.shape, skew)), side)
        if not _has_strokes(levelled):
            return None
        ink, height, left_over = levelled, _typical(levelled.strokes.height, levelled), 0.0
    pitch = _pitch(ink.x, ink.y - ink.x * math.tan(math.radians(left_over)), height)
    return Survey(pitch * preview.step, skew, bool(seems_sideways))


def levelling_turn(shape: tuple[int, ...], degrees: float) -> tuple[Grey, tuple[int, int]]:
    """The rotation that levels skewed lines, and the size of a canvas that loses no corner."""
    turn: Grey = cv2.getRotationMatrix2D((0, 0), degrees, 1)
    corners = turn[:, :2] @ np.array([[0, shape[1], 0, shape[1]], [0, 0, shape[0], shape[0]]])
    turn[:, 2] = -corners.min(axis=1)
    width, height = np.ceil(np.ptp(corners, axis=1))
    return turn, (int(width), int(height))


def _rough_ink(darkness: Grey, side: int) -> Ink:
    unruled = erase_rules(darkness, max(SHORTEST_RULE_PX, round(side * SHORTEST_RULE_SHARE)))
    level, ruled_level = full_ink(unruled) or 0, full_ink(darkness) or 0
    is_ink = unruled > (int(ROUGH_INK_SHARE * level) or 255)
    ruled_pixels = np.count_nonzero(darkness > int(ROUGH_INK_SHARE * ruled_level))
    if level < RULE_REMAINS_DARKNESS * ruled_level and np.count_nonzero(is_ink) < RULE_REMAINS_SHARE * ruled_pixels:
        is_ink[:] = False
    ink = Ink.from_mask(is_ink)
    return ink[((ink.strokes.area >= FEWEST_STROKE_PIXELS) & (ink.strokes.height > 2))[ink.stroke]]


def _has_strokes(ink: Ink) -> bool:
    """Dust and punch holes are round and solid; a pen leaves shapes that are long for their ink."""
    strokes = ink.strokes
    is_drawn = strokes.width**2 + strokes.height**2 > LEAST_STROKE_SPREAD * strokes.area
    return bool(np.sqrt(strokes.area[is_drawn]).sum() > LEAST_DRAWN_SHARE * np.sqrt(strokes.area).sum())


def _typical(sizes: Integers, ink: Ink) -> float:
    """A median in which large strokes count for more than specks, but one blot cannot outvote the writing."""
    order = np.argsort(sizes)
    weights = np.cumsum(np.sqrt(ink.strokes.area[order]))
    return float(sizes[order][np.searchsorted(weights, weights[-1] / 2)])


def _skew(x: Integers, y: Integers, height: float) -> tuple[float, float]:
    """The angle at which ink gathers most sharply into rows, and how sharply."""
    chosen = np.random.default_rng(0).integers(len(x), size=SAMPLE_PIXELS)
    angles = np.radians(SKEWS_DEGREES)[:, None]
    across = np.array([np.cos(angles), np.sin(angles)], np.float32) * np.float32(ROWS_PER_HEIGHT / height)
    rows = y[chosen].astype(np.float32) * across[0] - x[chosen].astype(np.float32) * across[1]
    bins = (rows - rows.min()).astype(np.int64)
    count = int(bins.max()) + 1
    profiles = np.bincount((bins + count * np.arange(len(angles))[:, None]).ravel(), minlength=count * len(angles))
    profiles = profiles.reshape(len(angles), count).astype(np.float32)
    ripple = profiles - cv2.blur(profiles, (RIPPLE_ROWS, 1), borderType=cv2.BORDER_CONSTANT)
    sharpness = (ripple**2).sum(axis=1) / (profiles**2).sum(axis=1)
    best = int(np.argmax((ripple**2).sum(axis=1)))
    return float(SKEWS_DEGREES[best]), float(sharpness[best])


def _pitch(x: Integers, y: Floats, height: float) -> float:
    """The first strong peak in the autocorrelation of the rows' ink."""
    spread = float(np.subtract(*np.quantile(y, (0.98, 0.02))))
    lone_pitch = LONE_LINE_PITCH_HEIGHTS * height
    if spread < TALLEST_LONE_LINE_HEIGHTS * height:
        lone_pitch = max(lone_pitch, LONE_LINE_PITCH_SPREADS * spread)
    strips = (x / (STRIP_HEIGHTS * height)).astype(np.int64)
    rows = (y - y.min()).astype(np.int64)
    shortest, longest = (round(height * share) for share in PITCH_HEIGHTS)
    length = cv2.getOptimalDFTSize(int(rows.max()) + 2 * longest + 2)
    profiles = np.bincount(strips * length + rows, minlength=(strips.max() + 1) * length).reshape(-1, length)
    smooth = cv2.GaussianBlur(np.sqrt(profiles, dtype=np.float32), (0, 1), height / 6, borderType=cv2.BORDER_CONSTANT)
    echo = np.fft.irfft((np.abs(np.fft.rfft(smooth)) ** 2).sum(axis=0), length)[: longest + 2]
    rise = (echo - np.minimum.accumulate(echo)) / echo[0]
    peaks = [lag for lag in range(shortest, longest + 1) if echo[lag - 1] < echo[lag] >= echo[lag + 1]]
    strongest = max((rise[lag] for lag in peaks), default=0)
    if strongest < WEAKEST_RHYTHM:
        return lone_pitch
    return min(next(lag for lag in peaks if rise[lag] >= strongest / 2), WIDEST_PITCH_HEIGHTS * height)
