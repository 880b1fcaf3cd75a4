import numpy as np
import pytest

from jazu.segmentation import BINARISERS


def strokes_on(paper):
    is_ink = np.zeros((60, 200), bool)
    is_ink[:, 5::10] = is_ink[:, 6::10] = True
    grain = np.random.default_rng(0).normal(0, 2, is_ink.shape)
    return (np.where(is_ink, 0.3, 1) * paper + grain).astype(np.uint8), is_ink


@pytest.mark.parametrize("name", BINARISERS)
def test_ink_is_told_from_evenly_lit_paper(name):
    grey, is_ink = strokes_on(220)
    assert np.array_equal(BINARISERS[name](grey, 21), is_ink * 255)


@pytest.mark.parametrize(("name", "copes"), [("bradley", True), ("sauvola", True), ("niblack", True), ("otsu", False)])
def test_only_local_thresholds_cope_with_a_deep_shadow(name, copes):
    grey, is_ink = strokes_on(np.linspace(70, 240, 200))
    assert (np.mean((BINARISERS[name](grey, 21) > 0) == is_ink) > 0.99) == copes
