import cv2
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from jazu.segmentation.ink import NO_OWNER, Ink, members_of


@settings(derandomize=True, deadline=None, database=None)
@given(st.integers(0, 2**32 - 1), st.floats(0, 1))
def test_strokes_are_the_connected_components_that_opencv_finds(seed, share):
    mask = (np.random.default_rng(seed).random((25, 31)) < share).view(np.uint8)
    count, labels, stats, _ = cv2.connectedComponentsWithStats(mask, connectivity=8)
    ink = Ink.from_mask(mask)
    strokes = ink.strokes
    assert len(set(zip(ink.stroke, labels[ink.y, ink.x], strict=True))) == count - 1
    measured = zip(strokes.left, strokes.top, strokes.width, strokes.height, strokes.area, strict=True)
    assert sorted(measured) == sorted(map(tuple, stats[1:]))


def test_members_come_group_by_group_without_the_ownerless():
    assert [part.tolist() for part in members_of(np.array([4, NO_OWNER, 0, 4, 0]))] == [[2, 4], [0, 3]]
