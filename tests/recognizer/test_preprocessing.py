import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jazu.recognizer.decoding.settings import Calibration
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.preprocessing import PaddedWord, Preprocessing, stack

each_version = pytest.mark.parametrize("preprocessing", [Preprocessing(), Preprocessing(version=2)], ids=["1", "2"])


def fence(scale=1, slant=0.0, margin=10, paper=240, pen=40):
    """Eight strokes of a small letter's height."""
    grey = np.full(((20 + 2 * margin) * scale, 150 * scale), paper, np.uint8)
    for x in range(20, 132, 14):
        top = (round((x + 20 * slant) * scale), margin * scale)
        cv2.line(grey, (x * scale, (margin + 20) * scale), top, pen, 3 * scale, cv2.LINE_AA)
    return cv2.cvtColor(grey, cv2.COLOR_GRAY2BGR)


@each_version
@pytest.mark.parametrize(
    "change", [{}, {"scale": 5}, {"slant": 0.6}, {"slant": -0.4}, {"margin": 22}, {"paper": 120, "pen": 70}], ids=str
)
def test_strokes_come_out_upright_centred_and_of_one_size(preprocessing, change):
    ink = preprocessing.apply(fence(**change)) > 100
    rows = np.flatnonzero(ink.any(axis=1))
    assert 11 <= len(rows) <= 16
    assert rows.mean() == pytest.approx(11.5, abs=1)
    starts = [np.flatnonzero(np.diff(ink[row].astype(int)) == 1) for row in (8, 15)]
    assert [len(found) for found in starts] == [8, 8]
    assert np.abs(starts[0] - starts[1]).max() <= 1


@each_version
def test_a_shadow_is_not_ink(preprocessing):
    shaded = (fence() * np.linspace(0.5, 1, 150)[:, None]).astype(np.uint8)
    assert preprocessing.apply(shaded)[:3].max() < 20


@each_version
def test_blank_paper_stays_blank(preprocessing):
    grain = np.random.default_rng(0).normal(230, 1.5, (40, 120, 3)).astype(np.uint8)
    assert preprocessing.apply(grain).mean() < 10


@each_version
@settings(derandomize=True, database=None, deadline=None)
@given(st.sampled_from([1, 2, 7, 60, 3000]), st.sampled_from([1, 2, 7, 60, 3000]), st.sampled_from([1, 2, 256]))
def test_any_shape_gives_an_image_of_bounded_size(preprocessing, height, width, levels):
    pixels = np.random.default_rng(0).integers(levels, size=(height, width, 3), dtype=np.uint8)
    image = preprocessing.apply(pixels)
    assert image.shape[0] == 24
    assert 1 <= image.shape[1] < 6000


@pytest.mark.parametrize("blur", [0.1, 1, 3])
def test_each_stroke_counts_once_whether_it_is_crisp_or_blurred(blur):
    image = Preprocessing(stroke_pitch=7, version=2).apply(cv2.GaussianBlur(fence(), (0, 0), blur))
    assert image.shape[1] == pytest.approx(8 * 7, rel=0.1)


@pytest.mark.parametrize("width", [80, 200, 600])
def test_a_ring_stays_round_in_a_frame_of_128_by_32(width):
    crop = cv2.circle(np.full((80, width, 3), 255, np.uint8), (40, 40), 30, (0, 0, 0), 5)
    image = PaddedWord(32).apply(crop)
    _, _, columns, rows = cv2.boundingRect((image > 100).view(np.uint8))
    assert columns == pytest.approx(rows, abs=1)
    assert rows == pytest.approx(66 * min(32 / 80, 120 / width), abs=2)
    assert stack([image]).shape == (1, 32, 128, 1)


def test_a_model_file_keeps_it():
    saved = ModelFile("scheidl", "аб", PaddedWord(32), Calibration(), b"", b"", frozenset()).to_bytes()
    assert ModelFile.from_bytes(saved, "model").preprocessing == PaddedWord(32)
