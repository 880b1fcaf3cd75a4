"""Synthetic words for newcomers: the rules' pictured examples, and words to practise on."""

from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np

from jazu.images import Pixels, encode_jpeg
from jazu.messages import Messages
from jazu.pipeline.pictures import phone_photo
from jazu.recognizer.synthetic.words import render_word
from jazu.text.alphabets import ALPHABETS, DEFAULT_ALPHABET, Alphabet

FORMULA = "2+5=7"
ROW_PX, SHEET_WIDTH_PX, NUMBER_WIDTH_PX = 96, 440, 70
INK_BGR = (60, 40, 30)


def practice_photo(word: str) -> bytes:
    return phone_photo(render_word(word, np.random.default_rng(1), neat=True))


@dataclass(frozen=True)
class RuleExample:
    topic: str
    written: str

    def line(self, say: Messages) -> str:
        return say(f"example.{self.topic}", word=self.written)


def rule_examples(alphabet: Alphabet) -> list[RuleExample]:
    small, capital, with_comma = (alphabet.practice_words or ALPHABETS[DEFAULT_ALPHABET].practice_words)[:3]
    written = {
        "case": capital,
        "punctuation": with_comma,
        "misspelt": small[:3] + small[2:],
        "crossed_out": small,
        "formula": FORMULA,
    }
    return [RuleExample(*example) for example in written.items()]


def example_jpeg(example: RuleExample) -> bytes:
    return encode_jpeg(_picture(example))


def examples_sheet(alphabet: Alphabet) -> bytes:
    """All of them, numbered, in one photo."""
    examples = rule_examples(alphabet)
    sheet = np.full((ROW_PX * len(examples), SHEET_WIDTH_PX, 3), 255, np.uint8)
    for number, example in enumerate(examples):
        picture, top = _picture(example), number * ROW_PX
        scale = min(0.8 * ROW_PX / picture.shape[0], (SHEET_WIDTH_PX - NUMBER_WIDTH_PX - 10) / picture.shape[1], 1.5)
        scaled = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC)
        height, width = scaled.shape[:2]
        sheet[top + (ROW_PX - height) // 2 :][:height, NUMBER_WIDTH_PX:][:, :width] = scaled
        place = 18, top + ROW_PX // 2 + 10
        cv2.putText(sheet, f"{number + 1}.", place, cv2.FONT_HERSHEY_SIMPLEX, 0.9, (120, 120, 120), 2, cv2.LINE_AA)
    return encode_jpeg(sheet, 88)


@lru_cache(32)
def _picture(example: RuleExample) -> Pixels:
    pixels = render_word(example.written, np.random.default_rng(1), neat=True).copy()
    if example.topic == "crossed_out":
        height, width = pixels.shape[:2]
        middle = int(np.average(np.arange(height), weights=(pixels.max() - pixels).sum(axis=(1, 2), dtype=float) ** 2))
        for rise in (5, -2):
            cv2.line(pixels, (2, middle + rise), (width - 3, middle + rise - 5), INK_BGR, 2, cv2.LINE_AA)
    return pixels
