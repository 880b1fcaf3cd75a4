"""Random changes to a training image, so that the network meets no crop twice alike."""

from collections.abc import Collection

import cv2
import numpy as np

from jazu.recognizer.preprocessing.word_image import InkImage

AUGMENTATIONS = ("shift", "scale", "slant", "elastic", "noise", "strike", "blot", "stackmix", "pen", "mask")
DEFAULT_AUGMENTATIONS = frozenset({"shift", "scale", "elastic", "noise"})
# A network learns from its own readings only where it is made to find them in a harder image.
STRONG_AUGMENTATIONS = DEFAULT_AUGMENTATIONS | {"slant", "pen", "mask"}

WIDTH_SCALE = (0.82, 1.18)
HEIGHT_SCALE = (0.82, 1.15)
MAX_SLANT = 0.25  # columns for each row
# Lengths from here on are in image heights.
MAX_SHIFT = 0.05
ELASTIC_CELL = 0.35
ELASTIC_REACH = 0.035
BLOT_RADIUS = (0.06, 0.2)
INK_GAMMA_SPREAD = 0.3
MAX_GRAIN_GREY_LEVELS = 20
STRUCK_SHARE = 0.15
BLOTTED_SHARE = 0.3
MASK_WIDTH = (0.06, 0.2)
MASKS_FOR_EACH_HEIGHT = 0.4  # of the image's width
PEN_CHANGE = (-0.6, 0.9)  # towards a stroke one pixel thinner, or thicker


def augment(image: InkImage, width: int, kinds: Collection[str], random: np.random.Generator) -> InkImage:
    """Return the image at about `width` columns. The caller picks that, as it sorts crops into batches by width."""
    image = _warped(image, width, kinds, random)
    height, width = image.shape
    if "pen" in kinds:
        change = random.uniform(*PEN_CHANGE)
        other = (cv2.dilate if change > 0 else cv2.erode)(image, np.ones((2, 2), np.uint8))
        image = np.asarray(cv2.addWeighted(image, 1 - abs(change), other, abs(change), 0), np.uint8)
    if "mask" in kinds:
        for left in random.integers(width, size=random.poisson(MASKS_FOR_EACH_HEIGHT * width / height)):
            image[:, left : left + round(random.uniform(*MASK_WIDTH) * height)] = 0
    if "strike" in kinds and random.random() < STRUCK_SHARE:
        left, right = np.round(random.uniform(0.3, 0.7, 2) * height).astype(int).tolist()
        cv2.line(image, (0, left), (width, right), random.uniform(130, 255), 1, cv2.LINE_AA)
    if "blot" in kinds and random.random() < BLOTTED_SHARE:
        centre = (int(random.integers(width)), int(random.integers(height)))
        across, down = np.round(random.uniform(*BLOT_RADIUS, 2) * height).astype(int).tolist()
        cv2.ellipse(image, centre, (across, down), 0, 0, 360, 255 * int(random.integers(2)), cv2.FILLED)
    if "noise" in kinds:
        tones = 255 * (np.arange(256, dtype=np.float32) / 255) ** random.lognormal(0, INK_GAMMA_SPREAD)
        grain = random.standard_normal(image.shape, np.float32) * random.uniform(0, MAX_GRAIN_GREY_LEVELS)
        image = np.clip(tones[image] * random.uniform(0.75, 1.15) + grain, 0, 255).astype(np.uint8)
    return image


def _warped(image: InkImage, width: int, kinds: Collection[str], random: np.random.Generator) -> InkImage:
    height = len(image)
    slant = random.uniform(-MAX_SLANT, MAX_SLANT) if "slant" in kinds else 0
    squeeze = random.uniform(*HEIGHT_SCALE) if "scale" in kinds else 1
    right, down = random.uniform((0, -1), (2, 1)) * MAX_SHIFT * height if "shift" in kinds else (0, 0)
    overhang = abs(slant) * height / 4
    # For each pixel of the result, the place in the image that it is taken from.
    rows = np.arange(height, dtype=np.float32)[:, None] - (height - 1) / 2
    columns = np.arange(round(width + right + 2 * overhang), dtype=np.float32)
    source = np.empty((height, len(columns), 2), np.float32)
    source[..., 0] = (columns - right - overhang + slant * rows) * (image.shape[1] / width)
    source[..., 1] = (rows - down) / squeeze + (height - 1) / 2
    if "elastic" in kinds:
        cells = [2 + int(side / (ELASTIC_CELL * height)) for side in source.shape[:2]]
        pulls = random.standard_normal((*cells, 2), np.float32) * np.float32(ELASTIC_REACH * height)
        source += cv2.resize(pulls, (len(columns), height))
    return np.asarray(cv2.remap(image, source[..., 0], source[..., 1], cv2.INTER_LINEAR), np.uint8)
