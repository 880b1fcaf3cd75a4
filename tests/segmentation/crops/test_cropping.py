import cv2
import numpy as np
import pytest

from jazu.segmentation import Region, draw_overlay, segment_page
from tests.segmentation.scenes import BLUE_PEN, counts, found_boxes, page, true_boxes, zigzag_page

GREEN_PEN = (20, 90, 20)


def pixels_of(colour, picture):
    return int((picture == colour).all(axis=2).sum())


def crops_of(pixels, **options):
    layout = segment_page(pixels, **options)
    return [[layout.crop(word) for word in line.words] for line in layout.lines]


@pytest.mark.parametrize(
    ("start", "end"),
    [((380, 194), (382, 194)), ((370, 192), (386, 192)), ((400, 230), (396, 268)), ((494, 229), (490, 241))],
    ids=["dot", "breve", "tail", "comma"],
)
def test_a_word_keeps_its_own_marks_and_no_other_word_shows_them(start, end):
    pixels = zigzag_page()
    cv2.line(pixels, start, end, GREEN_PEN, 4)
    shown = [[pixels_of(GREEN_PEN, crop) for crop in line] for line in crops_of(pixels)]
    assert shown[1][1] == np.sum(shown) == pixels_of(GREEN_PEN, pixels)


def test_a_tail_from_the_line_above_is_painted_out():
    pixels = zigzag_page()
    cv2.line(pixels, (440, 230), (440, 272), GREEN_PEN, 3)
    cv2.line(pixels, (350, 286), (352, 248), BLUE_PEN, 3)
    crops = crops_of(pixels)
    assert len(crops[2][1]) > 310 - 248
    assert pixels_of(GREEN_PEN, crops[2][1]) == 0
    assert pixels_of(GREEN_PEN, crops[1][1]) == pixels_of(GREEN_PEN, pixels)
    assert crops[2][1][:30, 90:].min() >= 235


@pytest.fixture(scope="module")
def layout():
    return segment_page(zigzag_page())


def test_a_crop_is_the_box_with_a_small_margin(layout):
    word = layout.lines[0].words[0]
    margin = (len(layout.crop(word)) - word.box.height) // 2
    assert 4 <= margin <= 10
    assert np.array_equal(layout.crop(word), zigzag_page()[word.box.grown(margin).slices])


def test_a_left_out_header_gives_no_words():
    bottom = true_boxes()[1][0].y - 5
    layout = segment_page(page(), leave_out=[Region(0, 0, 1, bottom / 1650)])
    assert counts(found_boxes(layout)) == counts(true_boxes()[1:])


def test_nothing_in_a_left_out_region_reaches_a_crop():
    region = Region(0.3, 0.1, 0.2, 0.24)  # through the middle of two words
    secret = zigzag_page()
    secret[region.on_page(820, 700).slices] = GREEN_PEN
    for line, plain_line in zip(
        crops_of(secret, leave_out=[region]), crops_of(zigzag_page(), leave_out=[region]), strict=True
    ):
        assert all(map(np.array_equal, line, plain_line))


def test_leaving_out_everything_leaves_no_lines():
    assert segment_page(page(), leave_out=[Region(0, 0, 1, 1)]).lines == ()


def test_the_overlay_boxes_each_word_on_a_copy(layout):
    pixels = layout.pixels
    changed = (draw_overlay(pixels, layout) != pixels).any(axis=2)
    assert all(changed[word.box.y, word.box.x : word.box.right].all() for line in layout.lines for word in line.words)
    assert np.array_equal(pixels, zigzag_page())
