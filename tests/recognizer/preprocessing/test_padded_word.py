import cv2
import numpy as np
import pytest

from jazu.recognizer.decoding.settings import Calibration
from jazu.recognizer.model_file import ModelFile
from jazu.recognizer.preprocessing.word_image import PaddedWord, stack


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
