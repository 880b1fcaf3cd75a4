import cv2
import numpy as np
import pytest

from jazu.recognizer.synthetic.fonts import Face
from jazu.recognizer.synthetic.printed import print_page
from jazu.segmentation.typeset import segment_print

WORDS = [
    "Büğın",
    "aua",
    "raiy",
    "öte",
    "taza,",
    "ia!",
    "Ol",
    "üide",
    "kıtap",
    "oqydy.",
    "İä,",
    "ūly",
    "dala",
    "keñ",
] * 2


@pytest.mark.parametrize("family", ["Lora", "Open Sans", "JetBrains Mono"])
def test_each_word_is_found_with_its_marks_and_punctuation(family):
    page = print_page(WORDS, [Face(family, weight=400)], seed=1)
    found = segment_print(page.pixels)
    assert [len(line.words) for line in found.lines] == [len(line) for line in page.lines]
    boxes = [word.box for line in found.lines for word in line.words]
    assert np.abs(np.subtract(boxes, [word.box for line in page.lines for word in line])).max() <= 3


@pytest.fixture(scope="module")
def page():
    return print_page(WORDS, [Face("Open Sans", weight=400)], neat=True)


@pytest.mark.parametrize("degrees", [-3, 2])
def test_a_tilted_page_keeps_its_lines(page, degrees):
    turn = cv2.getRotationMatrix2D((600, 400), degrees, 1)
    tilted = cv2.warpAffine(page.pixels, turn, page.pixels.shape[1::-1], borderMode=cv2.BORDER_REPLICATE)
    assert [len(line.words) for line in segment_print(tilted).lines] == [len(line) for line in page.lines]


def test_a_lone_word_stays_whole():
    page = print_page(["qazaqstan"], [Face("Open Sans", weight=400)], neat=True)
    assert [len(line.words) for line in segment_print(page.pixels).lines] == [1]


def test_a_blank_page_has_no_lines():
    assert segment_print(np.full((300, 200, 3), 240, np.uint8)).lines == ()


@pytest.mark.parametrize("shape", [(1, 1), (3, 900), (900, 3), (200, 300)])
def test_noise_gives_only_boxes_within_it(shape):
    layout = segment_print(np.random.default_rng(3).integers(0, 256, (*shape, 3), np.uint8))
    words = [word for line in layout.lines for word in line.words]
    assert all(word.box.right <= shape[1] and word.box.bottom <= shape[0] for word in words)
