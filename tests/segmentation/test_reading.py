import cv2
import numpy as np
import pytest

from jazu.recognizer.cut_reader import cut_reader_for
from jazu.segmentation import METHODS, Region, segment_page
from jazu.segmentation.upright import turned
from tests.segmentation import scenes
from tests.segmentation.scenes import assert_same_words, found_boxes, overlap, page, top_of_page, true_boxes, written

PLAIN_LINES = [["мектеп", 45, "балалар", 45, "терезе", 45, "адамдар"], ["дала", 45, "қалада", 45, "менің", 45, "анам"]]


def read(pixels, **options):
    return segment_page(pixels, reader=cut_reader_for(None), **options)


def has_crop(layout, box, least=0.75):
    return any(overlap(word, box) >= least for line in found_boxes(layout) for word in line)


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
def test_a_page_ends_upright_and_a_left_out_region_follows_it(degrees):
    pixels, truth = top_of_page()
    layout = read(turned(pixels, degrees), leave_out=[Region(0, 0.8, 1, 0.2)])
    assert (layout.turned + degrees) % 360 == 0
    assert has_crop(layout, truth[0][0], 0.7)
    assert max(line.box.bottom for line in layout.lines) <= 0.8 * len(pixels) < truth[-1][0].bottom


def test_writing_that_the_model_cannot_read_is_neither_turned_nor_set_aside():
    layout = read(scenes.zigzag_page())
    assert (layout.turned, layout.set_aside, found_boxes(layout)) == (0, (), found_boxes(segment_page(layout.pixels)))


def test_any_method_is_handed_the_reader(monkeypatch):
    def whole_column(column, read_ink):
        texts.append(read_ink(column.ink).text)
        return [[column.ink]]

    texts = []
    monkeypatch.setitem(METHODS, "whole", whole_column)
    assert scenes.counts(found_boxes(read(written([["мектеп"]])[0], method="whole"))) == [1]
    assert texts == ["мектеп"]


def test_the_reading_parts_two_words_that_a_narrow_gap_would_join():
    pixels, boxes = written([*PLAIN_LINES, ["жақсы", 13, "кітап", 45, "оқыды"]])
    assert not has_crop(segment_page(pixels), boxes["кітап"])
    assert has_crop(read(pixels), boxes["кітап"])


def test_a_list_mark_is_no_part_of_its_word_and_a_hyphen_is():
    pixels, boxes = written([*PLAIN_LINES, ["2)", 8, "жақсы", 45, "ата-ана"], [40, "кітап", 45, "оқыды"]])
    word = boxes["кітап"]
    cv2.line(pixels, (word.x - 38, word.y + word.height * 2 // 3), (word.x - 8, word.y + word.height * 2 // 3), 0, 3)
    layout = read(pixels)
    assert [has_crop(layout, boxes[text], 0.85) for text in ("жақсы", "кітап", "ата-ана")] == [True] * 3


def test_formulas_are_set_aside_unless_all_is_to_be_kept():
    pixels = scenes.with_formulas()
    layout, everything = read(pixels), read(pixels, keep_all=True)
    assert_same_words(layout, true_boxes()[:4])
    assert len(layout.set_aside) == sum(len(line.words) for line in everything.lines[4:]) > 0


def test_a_circled_number_and_a_printed_line_are_set_aside():
    pixels, boxes = written([*PLAIN_LINES, [], [110, "жақсы", 45, "кітап", 45, "оқыды"]])
    cv2.putText(pixels, "Examination sheet number", (100, 380), cv2.FONT_HERSHEY_DUPLEX, 1.6, 0, 2, cv2.LINE_AA)
    middle = 130, boxes["жақсы"].y + boxes["жақсы"].height // 2
    cv2.circle(pixels, middle, 34, 0, 3)
    cv2.putText(pixels, "3", (middle[0] - 15, middle[1] + 15), cv2.FONT_HERSHEY_SCRIPT_SIMPLEX, 1.4, 0, 3)
    layout = read(pixels)
    assert scenes.counts(found_boxes(layout)) == [4, 4, 3]
    assert layout.set_aside


def test_a_negative_gives_the_same_words_dark_on_light():
    pixels, truth = top_of_page()
    layout = segment_page(255 - pixels)
    assert_same_words(layout, truth)
    assert np.median(layout.crop(layout.lines[0].words[0])) > 200


def test_strong_show_through_is_dropped_but_a_paler_pen_is_not():
    pixels = page()[:1150]
    is_ink = pixels.min(axis=2) < 150
    ghost = cv2.GaussianBlur(np.roll(is_ink[:, ::-1], 40, 0).astype(np.float32), (0, 0), 1.2)
    assert_same_words(segment_page((pixels * (1 - 0.4 * ghost[..., None])).astype(np.uint8)), true_boxes(), 0.5)
    pixels[900:] = 0.65 * pixels[900:] + 0.35 * np.median(pixels[::8, ::8], axis=(0, 1))
    assert_same_words(segment_page(pixels), true_boxes(), 0.5)
