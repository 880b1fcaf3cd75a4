"""A page of words, with the true box and text of each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from jazu.recognizer.synthetic.words import ink_word, put_on_paper

# An A5 sheet at 200 dpi. It grows downwards if the words need more room.
PAGE_WIDTH_PX = 1170
PAGE_HEIGHT_PX = 1650
MARGIN_PX = 90
FONT_SIZE_PX = 64
LINE_PITCH_PX = 115
WORD_GAP_PX = (42, 60)


@dataclass(frozen=True)
class TrueWord:
    box: tuple[int, int, int, int]
    text: str


@dataclass(frozen=True)
class SyntheticPage:
    pixels: NDArray[np.uint8]
    lines: list[list[TrueWord]]


def render_page(words: Sequence[str], seed: int = 0) -> SyntheticPage:
    random = np.random.default_rng(seed)
    inked = [ink_word(text, FONT_SIZE_PX, random) for text in words]
    page_width = max([PAGE_WIDTH_PX, *(word.ink.shape[1] + 2 * MARGIN_PX for word in inked)])
    lines: list[list[TrueWord]] = []
    x = page_width
    for text, word in zip(words, inked, strict=True):
        height, width = word.ink.shape
        if x + width > page_width - MARGIN_PX:
            lines.append([])
            x = MARGIN_PX
        baseline = MARGIN_PX + len(lines) * LINE_PITCH_PX + int(random.integers(-3, 4))
        lines[-1].append(TrueWord((x, baseline - word.baseline, width, height), text))
        x += width + int(random.integers(*WORD_GAP_PX))

    ink = np.zeros((max(PAGE_HEIGHT_PX, 2 * MARGIN_PX + len(lines) * LINE_PITCH_PX), page_width), np.uint8)
    for placed, word in zip((placed for line in lines for placed in line), inked, strict=True):
        x, y, width, height = placed.box
        ink[y : y + height, x : x + width] |= word.ink
    return SyntheticPage(put_on_paper(ink, random), lines)
