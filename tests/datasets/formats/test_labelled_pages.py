from jazu.datasets.formats.labelled_pages import PlacedWord, baseline, box_around, corners

RISING_LINE = [PlacedWord(1, (10, 50, 40, 20), "a", None), PlacedWord(2, (60, 40, 30, 20), "b", None)]


def test_a_lines_outline_lies_on_its_last_pixels():
    assert corners(box_around(RISING_LINE)) == [(10, 40), (89, 40), (89, 69), (10, 69)]


def test_the_baseline_follows_a_slanted_line():
    assert baseline(RISING_LINE) == [(10, 66), (89, 56)]
