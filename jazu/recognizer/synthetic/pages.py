"""A page of words in one hand, with the true box and text of each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jazu.images import Pixels
from jazu.recognizer.synthetic.paper import Paper, add_ruling
from jazu.recognizer.synthetic.words import Handwriting

# An A5 sheet at 200 dpi. It grows if the words need more room.
PAGE_WIDTH_PX = 1170
PAGE_HEIGHT_PX = 1650
MARGIN_PX = 90
X_HEIGHT_PX = 24
NEAT_LINE_PITCH_PX = 115
NEAT_WORD_GAP_PX = (46, 62)
LINE_PITCH_PX = (70, 115)
WORD_GAP_PX = (20, 55)

# The two example pages of the demo. Their Kazakh text is model-written.
EXAMPLE_TEXTS = (
    "Бүгін таңертең ауылда қар жауды. Балалар мектепке ерте келді. Мұғалім жаңа кітап әкелді. "
    "Біз әдемі жазуды үйрендік. Сабақтан кейін достар өзен жағасына барды. Күн жылы болды.",
    "Менің әжем қалада тұрады. Оның үйінде үлкен бақша бар. Көктемде алма ағашы гүлдейді. "
    "Жазда бәріміз тауға шығамыз. Кешке атам қызық ертегі айтады. Аспанда жұлдыз көп.",
)


@dataclass(frozen=True)
class TrueWord:
    box: tuple[int, int, int, int]
    text: str


@dataclass(frozen=True)
class SyntheticPage:
    pixels: Pixels
    lines: list[list[TrueWord]]


def whole_line(words: Sequence[TrueWord]) -> TrueWord:
    boxes = np.array([word.box for word in words])
    corner = boxes[:, :2].min(axis=0)
    x, y, width, height = np.append(corner, (boxes[:, :2] + boxes[:, 2:]).max(axis=0) - corner).tolist()
    return TrueWord((x, y, width, height), " ".join(word.text for word in words))


def render_page(words: Sequence[str], seed: int = 0, neat: bool = True) -> SyntheticPage:
    """A `neat` page has a copybook hand, clean paper and clear gaps; any other has any hand, paper and ruling."""
    random = np.random.default_rng(seed)
    hand = Handwriting.neat(random) if neat else Handwriting.anyone(random)
    pitch = NEAT_LINE_PITCH_PX if neat else int(random.integers(*LINE_PITCH_PX))
    inked = [hand.ink(text, X_HEIGHT_PX, random) for text in words]
    page_width = max([PAGE_WIDTH_PX, *(word.ink.shape[1] + 2 * MARGIN_PX for word in inked)])
    lines: list[list[TrueWord]] = []
    x = page_width
    for text, word in zip(words, inked, strict=True):
        height, width = word.ink.shape
        if x + width > page_width - MARGIN_PX:
            lines.append([])
            x = MARGIN_PX
        baseline = MARGIN_PX + len(lines) * pitch + int(random.integers(-3, 4))
        lines[-1].append(TrueWord((x, baseline - word.baseline, width, height), text))
        x += width + int(random.integers(*(NEAT_WORD_GAP_PX if neat else WORD_GAP_PX)))

    ink = np.zeros((max(PAGE_HEIGHT_PX, 2 * MARGIN_PX + len(lines) * pitch), page_width), np.uint8)
    for placed, word in zip((placed for line in lines for placed in line), inked, strict=True):
        x, y, width, height = placed.box
        place = ink[y : y + height, x : x + width]
        np.maximum(place, word.ink, out=place)
    if not neat:
        add_ruling(ink, MARGIN_PX, pitch, X_HEIGHT_PX, random)
    return SyntheticPage((Paper() if neat else Paper.any(random)).photograph(ink, X_HEIGHT_PX, random), lines)


def example_pages() -> list[SyntheticPage]:
    return [render_page(text.split(), seed) for seed, text in enumerate(EXAMPLE_TEXTS)]
