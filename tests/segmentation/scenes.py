"""Generated pages, and ways to spoil them."""

from functools import cache

import cv2
import numpy as np

from jazu.recognizer.synthetic.pages import example_pages
from jazu.recognizer.synthetic.words import render_word
from jazu.segmentation import Box

BLUE_PEN = (120, 40, 20)


@cache
def examples():
    return example_pages()


def page():
    return examples()[0].pixels.copy()


def true_boxes(number=0):
    return [[Box(*word.box) for word in line] for line in examples()[number].lines]


def top_of_page(lines=4):
    """The first lines of `page`, which take a third of the time, and their true boxes."""
    truth = true_boxes()[:lines]
    return examples()[0].pixels[: Box.around(true_boxes()[lines]).y - 5].copy(), truth


def found_boxes(layout):
    return [[word.box for word in line.words] for line in layout.lines]


def counts(lines):
    return [len(line) for line in lines]


def overlap(a, b):
    shared = a.within(b)
    area = shared.width * shared.height
    return area / (a.width * a.height + b.width * b.height - area)


def assert_same_words(layout, truth, least_overlap=0.7):
    found = found_boxes(layout)
    assert counts(found) == counts(truth)
    for found_line, true_line in zip(found, truth, strict=True):
        assert min(map(overlap, found_line, true_line)) >= least_overlap


def moved(lines, right=0, down=0, scale=1):
    return [
        [Box(*(round(side * scale) for side in (b.x + right, b.y + down, b.width, b.height))) for b in line]
        for line in lines
    ]


def blank(height=600, width=1170):
    return np.random.default_rng(0).normal(235, 3, (height, width, 1)).astype(np.uint8).repeat(3, axis=2)


def ruled(pixels, step=115, darkness=90, squared=False, slope=0.01):
    height, width = pixels.shape[:2]
    rules = np.full_like(pixels, 255)
    colour = (255 - darkness // 2, 255 - darkness, 255 - darkness)
    for y in range(90 % step, height, step):
        cv2.line(rules, (0, y), (width, y + round(slope * width)), colour, 2, cv2.LINE_AA)
    for x in range(60, width, step if squared else width):
        cv2.line(rules, (x, 0), (x - round(slope * height), height), colour, 2, cv2.LINE_AA)
    return np.minimum(pixels, rules)


def draw_zigzag(pixels, left, baseline, letters=8, colour=BLUE_PEN):
    """A word like "иии", 24 pixels high and 20 wide a letter, whose every pixel a test can know."""
    points = [(left + 10 * step, baseline - 24 * (step % 2)) for step in range(2 * letters + 1)]
    cv2.polylines(pixels, [np.array(points)], False, colour, 3)


def zigzag_page(pitch=80):
    """Five lines of three words. Words start at x = 100, 320 and 540; the first baseline is at y = 150."""
    pixels = np.full((700, 820, 3), 240, np.uint8)
    for line in range(5):
        for left in (100, 320, 540):
            draw_zigzag(pixels, left, 150 + line * pitch)
    return pixels


FORMULAS_TOP = 620


def with_formulas():
    """Four lines of words over two of sums."""
    pixels = page()[:1000]
    pixels[Box.around(true_boxes()[3]).bottom + 5 :] = np.median(pixels[::8, ::8], axis=(0, 1))
    for row, text in enumerate(["2x+7=(4/9)  8%3>[5]  =1/6", "(-8*4+32)  {7}=<9>  5^2/(0)"]):
        place = 100, FORMULAS_TOP + 80 + 115 * row
        cv2.putText(pixels, text, place, cv2.FONT_HERSHEY_SCRIPT_SIMPLEX, 1.7, BLUE_PEN, 3, cv2.LINE_AA)
    return pixels


@cache
def _grey_word(text):
    return cv2.cvtColor(render_word(text, np.random.default_rng(3), neat=True), cv2.COLOR_BGR2GRAY)


def written(lines):
    """Each line is a list of texts, and of gaps in pixels. Also return each text's box."""
    pixels, boxes = np.full((200 + 110 * len(lines), 1300, 3), 255, np.uint8), {}
    for row, line in enumerate(lines):
        left = 100
        for item in line:
            if isinstance(item, int):
                left += item
                continue
            grey = _grey_word(item)
            ink = Box(*cv2.boundingRect((grey < np.median(grey) - 50).view(np.uint8)))
            boxes[item] = Box(left, 100 + 110 * row + ink.y, ink.width, ink.height)
            pixels[boxes[item].slices] = np.minimum(255, grey[ink.slices][..., None] * (255 / np.median(grey)))
            left += ink.width
    return pixels, boxes
