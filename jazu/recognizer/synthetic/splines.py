"""Smooth curves through points."""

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
