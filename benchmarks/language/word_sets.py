"""Labelled crops: those that settings are chosen on, those that are reported, and plainly written odd words."""

import json
import random
import re
from collections.abc import Callable
from pathlib import Path

import cv2
import numpy as np

from jazu.images import Pixels, read_page
from jazu.recognizer.synthetic.words import can_draw, render_word
from jazu.text.alphabets import ALPHABETS
from jazu.text.comparing import normalise
from tools.spelling_models.sources import DEVELOPMENT_WRITERS

Words = list[tuple[Pixels, str]]

KAZAKH = ALPHABETS["kk"]
HELD_OUT_TEXT = "text/kk_ktb_sentences.txt"
# The letters that people and networks mix up most.
SLIPS = ("оа", "мл", "кн", "ыа", "нл", "мш", "іе", "ае", "пн", "ңқ", "қк", "ғг", "ңн", "өо", "ұу", "үұ", "әа", "іы")
COARSE_SCALE = (0.45, 0.8)


def from_folder(folder: Path, most: int | None = None, keep: Callable[[str], bool] = lambda _: True) -> Words:
    rows = [line.split("\t")[:2] for line in (folder / "labels.tsv").read_text("utf-8").splitlines()]
    rows = [row for row in rows if keep(row[0]) and row != ["file", "text"]]
    chosen = random.Random(0).sample(rows, min(most, len(rows))) if most else rows
    return [(read_page(folder / file), normalise(text)) for file, text in chosen]


def from_pages(folder: Path) -> Words:
    """Cut along the true boxes."""
    words = []
    for truth in sorted(folder.glob("*.json")):
        page = read_page(next(path for path in folder.glob(f"{truth.stem}.*") if path != truth))
        for word in json.loads(truth.read_bytes())["words"]:
            x, y, width, height = word["box"]
            words.append((page[y : y + height, x : x + width], word["text"]))
    return words


def old_russian(data: Path, count: int) -> Words:
    return from_folder(data / "words/ru19/train", count)


def german(data: Path, count: int) -> Words:
    return from_folder(data / "words/dhsd/train", count, lambda file: file.split("_")[0] in DEVELOPMENT_WRITERS)


def kazakh(data: Path, count: int, seed: int, neat: bool) -> Words:
    """Synthetic words of a text that no spelling model saw."""
    pen = np.random.default_rng(seed)
    return [(render_word(text, pen, neat), text) for text in random.Random(seed).sample(_tokens(data), count)]


def hard_kazakh(data: Path, count: int) -> Words:
    """Warped and coarsely scanned, to be as hard as real words."""
    chance = np.random.default_rng(0)
    return [(_spoilt(pixels, chance), text) for pixels, text in kazakh(data, count, 0, neat=False)]


def odd_words(data: Path, count: int, seed: int, neat: bool) -> dict[str, Words]:
    """Synthetic texts that a spelling model might be tempted to mend."""
    chance, pen = random.Random(seed), np.random.default_rng(seed)
    words = sorted({token for token in _tokens(data) if token.isalpha() and token.islower() and len(token) > 3})

    def misspelt() -> str:
        word = chance.choice(words)
        swaps = [(at, pair.replace(letter, "")) for at, letter in enumerate(word) for pair in SLIPS if letter in pair]
        at, letter = chance.choice(swaps) if swaps and chance.random() < 0.7 else (chance.randrange(len(word)), "")
        return word[:at] + letter + word[at + 1 :]

    def name() -> str:
        syllables = (chance.choice("бвгджзклмнпрстхшқ") + chance.choice("аеиоуы") for _ in range(chance.randint(2, 3)))
        return "".join(syllables).capitalize() + chance.choice(("", "н", "р", "й", "ск", "ев", "ова"))

    def number() -> str:
        form = chance.choice(("{}", "{}", "{}.", "{}%", "№{}", "{}-{}", "{},{}", "{}/{}", "{}-ші", "{}б"))
        return form.format(*(int(10 ** chance.uniform(0, 4)) for _ in range(2)))

    makers = {
        "made-up names": name,
        "capitals": lambda: chance.choice((chance.choice(words), "".join(chance.sample("қртмубсдаәже", 3)))).upper(),
        "numbers": number,
        "misspellings": misspelt,
    }
    texts = {kind: [make() for _ in range(count)] for kind, make in makers.items()}
    return {kind: [(render_word(text, pen, neat), text) for text in found] for kind, found in texts.items()}


def _tokens(data: Path) -> list[str]:
    pattern = re.compile(f"[{KAZAKH.small}{KAZAKH.capital}0-9][{KAZAKH.small}0-9-]*[.,:!?]?")
    tokens = (data / HELD_OUT_TEXT).read_text("utf-8").split()
    return [token for token in tokens if pattern.fullmatch(token) and can_draw(token)]


def _spoilt(pixels: Pixels, chance: np.random.Generator) -> Pixels:
    height, width = pixels.shape[:2]
    coarse = chance.normal(0, 0.045 * height, (5, max(2, 6 * width // height), 2)).astype(np.float32)
    grid = np.dstack(np.meshgrid(np.arange(width), np.arange(height))).astype(np.float32)
    warped = cv2.remap(
        pixels, grid + cv2.resize(coarse, (width, height)), None, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE
    )
    scale = chance.uniform(*COARSE_SCALE)
    return cv2.resize(
        warped, (max(1, round(scale * width)), max(1, round(scale * height))), interpolation=cv2.INTER_AREA
    )
