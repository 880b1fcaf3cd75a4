"""A page's text, line by line, and what a search finds in it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from jazu.core.consensus.rules import Status
from jazu.core.pages.boxes import CropOrigin, Rectangle
from jazu.text.alphabets import Alphabet
from jazu.text.cleaning import clean

GAP = "[…]"

MOST_TERMS = 6
_WORD = re.compile(r"[^\W_]+")
_APOSTROPHES = "'`’‘ʻʼ"
_SEPARATOR = r"""[][ !"#$%&()*+,./:;<=>?@\\^_{|}~«»„“”–—…№-]"""
_ALSO_TYPED = {"ё": "е"}


@dataclass(frozen=True)
class PageWord:
    id: int
    page_id: int
    line_number: int
    box: Rectangle
    status: str
    label: str | None
    reading: str | None
    replaces: list[int] | None = None  # None for a crop that the cutting made
    origin: str | None = None

    @property
    def text(self) -> str:
        return "" if self.status == Status.REJECTED else self.label or self.reading or ""

    @property
    def is_open(self) -> bool:
        return self.status in (Status.PENDING, Status.REVIEW)


TextLine = list[PageWord]


def lines_of(words: Iterable[PageWord]) -> list[TextLine]:
    """The cutting numbers its lines in reading order. A line that was added later goes below its nearest above."""
    on_page = sorted(words, key=lambda word: (word.line_number, word.box[0]))
    live = {word.id for word in on_page}
    # A join that is on trial shows the same ink as its parts.
    shown = (word for word in on_page if not (word.origin == CropOrigin.JOIN and live & set(word.replaces or ())))
    lines: list[TextLine] = []
    for _, group in groupby(shown, lambda word: word.line_number):
        line = list(group)
        is_added = all(word.replaces == [] or word.origin == CropOrigin.SAMPLE for word in line)
        lines.insert(_place_of(line, lines) if is_added else len(lines), line)
    return lines


def plain_text(lines: Sequence[TextLine], *, with_readings: bool) -> str:
    """A word with no label is a gap or, if asked for, the model's reading in brackets with a question mark."""

    def written(word: PageWord) -> str:
        if not word.is_open:
            return word.text
        return f"[{word.reading}?]" if with_readings and word.reading else GAP

    rows = (" ".join(filter(None, map(written, line))) for line in lines)
    return "".join(f"{row}\n" for row in rows if row)


def _place_of(line: TextLine, lines: Sequence[TextLine]) -> int:
    def top(other: TextLine) -> int:
        return min(word.box[1] for word in other)

    def is_over(other: TextLine) -> bool:
        return (
            other[0].box[0] < line[-1].box[0] + line[-1].box[2] and line[0].box[0] < other[-1].box[0] + other[-1].box[2]
        )

    above = [(is_over(other), top(other), place) for place, other in enumerate(lines, 1) if top(other) <= top(line)]
    return max(above)[2] if above else 0


@dataclass(frozen=True)
class Term:
    text: str
    pattern: str  # in the syntax that Python and PostgreSQL share

    def is_in(self, text: str) -> bool:
        return re.search(self.pattern, text) is not None


def terms_of(query: str, alphabet: Alphabet, *, exact_letters: bool = False) -> list[Term]:
    """The longest first."""
    plain = re.sub(f"[{_APOSTROPHES}]", "", alphabet.fold_case(clean(query, alphabet)))
    words = sorted(dict.fromkeys(_WORD.findall(plain)), key=len, reverse=True)[:MOST_TERMS]
    typed_for = {} if exact_letters else _ALSO_TYPED | dict(alphabet.typed_without_layout)

    def either(letter: str) -> str:
        hidden = "".join(special for special, typed in typed_for.items() if letter in typed)
        small = letter + typed_for.get(letter, "") + hidden
        return f"[{small}{''.join(map(alphabet.with_capital_start, small))}]"

    start, between = f"(^|{_SEPARATOR})[{_APOSTROPHES}]*", f"[{_APOSTROPHES}]*"
    return [Term(word, start + between.join(map(either, word))) for word in words]
