"""Five classic thresholds. Each takes a grey page and a window in pixels, and marks ink with 255."""

from collections.abc import Callable

import cv2
import numpy as np

from jazu.segmentation.ink import Floats, Grey

BRADLEY_DARKER_BY = 0.1
SAUVOLA_K = 0.25
SAUVOLA_RANGE = 128
NIBLACK_K = -0.2

Binariser = Callable[[Grey, int], Grey]


def bradley(grey: Grey, window: int) -> Grey:
    """Bradley and Roth (2007): ink is darker than the mean of its window by a fixed share."""
    threshold = cv2.convertScaleAbs(cv2.blur(grey, (window, window)), alpha=1 - BRADLEY_DARKER_BY)
    return cv2.compare(grey, threshold, cv2.CMP_LT)


def sauvola(grey: Grey, window: int) -> Grey:
    """Sauvola and Pietikäinen (2000): the threshold sinks below the mean where the window has little contrast."""
    mean, deviation = _local_moments(grey, window)
    return _marked(grey < mean * (1 + SAUVOLA_K * (deviation / SAUVOLA_RANGE - 1)))


def niblack(grey: Grey, window: int) -> Grey:
    """Niblack (1986): the threshold lies a share of the window's deviation from its mean."""
    mean, deviation = _local_moments(grey, window)
    return _marked(grey < mean + NIBLACK_K * deviation)


def otsu(grey: Grey, window: int) -> Grey:
    """Otsu (1979): the one threshold for the page that leaves the least variance within ink and within paper."""
    return cv2.threshold(grey, 0, 255, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]


def kittler(grey: Grey, window: int) -> Grey:
    """Kittler and Illingworth (1986): the one threshold with the least error if ink and paper are Gaussians."""
    shares = np.bincount(grey.ravel(), minlength=256) / grey.size
    below = np.cumsum([shares * np.arange(256) ** power for power in range(3)], axis=1)
    error = np.zeros(256)
    for share, total, squares in (below, below[:, -1:] - below):
        weight = np.maximum(share, 1e-12)
        variance = np.maximum(squares / weight - (total / weight) ** 2, 1)
        error += np.where(share > 1e-9, weight * (np.log(variance) - 2 * np.log(weight)), np.inf)
    return _marked(grey <= np.argmin(error))


def _local_moments(grey: Grey, window: int) -> tuple[Floats, Floats]:
    mean: Grey = cv2.boxFilter(grey, cv2.CV_32F, (window, window))
    squares = cv2.sqrBoxFilter(grey, cv2.CV_32F, (window, window))
    return mean, np.sqrt(np.maximum(squares - mean * mean, 0))


def _marked(is_ink: Grey) -> Grey:
    return is_ink.view(np.uint8) * np.uint8(255)


BINARISERS: dict[str, Binariser] = {
    binariser.__name__: binariser for binariser in (bradley, sauvola, otsu, kittler, niblack)
}
