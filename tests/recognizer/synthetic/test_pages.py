from itertools import pairwise

import numpy as np

from jazu.recognizer.synthetic.pages import EXAMPLE_TEXTS, TrueWord, example_pages, render_page, whole_line


def test_boxes_hold_all_the_ink_tightly_and_in_reading_order():
    for page, text in zip(example_pages(), EXAMPLE_TEXTS, strict=True):
        assert " ".join(word.text for line in page.lines for word in line) == text
        ink = page.pixels.mean(axis=2) < 200
        for line in page.lines:
            assert all(after.box[0] - before.box[0] - before.box[2] > 40 for before, after in pairwise(line))
            for x, y, width, height in (word.box for word in line):
                inside = ink[y : y + height, x : x + width]
                assert all(edge.any() for edge in (inside[:3], inside[-3:], inside[:, :3], inside[:, -3:]))
                ink[y - 1 : y + height + 1, x - 1 : x + width + 1] = False
        assert not ink.any()


def test_a_page_grows_to_fit_its_words():
    page = render_page(["ш" * 40] * 22, neat=False)
    boxes = np.array([word.box for line in page.lines for word in line])
    assert len(boxes) == 22
    assert (boxes[:, :2] + boxes[:, 2:] < page.pixels.shape[1::-1]).all()


def test_a_line_is_the_box_around_its_words():
    words = [TrueWord((10, 20, 30, 10), "ақ"), TrueWord((50, 15, 20, 10), "ат")]
    assert whole_line(words) == TrueWord((10, 15, 60, 15), "ақ ат")
