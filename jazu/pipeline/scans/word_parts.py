"""An image of several words -> an image of each."""

from jazu.images import Pixels
from jazu.recognizer.cut_reader import CutReader
from jazu.segmentation.crops.splitting import Part, split_at
from jazu.segmentation.geometry import Box

SURE_SPACE_CHANCE = 0.7
# A part shows its word if that costs at most so many nats a character more than the part's own reading.
MOST_MISFIT = 2.0
# And if no letter next to the space fits the other part better, by so many nats.
MOST_GAIN_FROM_MOVED_LETTER = 2.0


def parts_by_text(pixels: Pixels, words: list[str], reader: CutReader | None) -> tuple[list[Part], bool]:
    """Also return whether each part surely shows its word. There are no parts if the ink cannot be divided."""
    whole = Box(0, 0, pixels.shape[1], pixels.shape[0])
    parts = [Part(whole, whole, pixels)]
    for number, word in enumerate(words[:-1], start=1):
        rest, others = parts.pop(), " ".join(words[number:])
        place = reader.read(rest.pixels).place_between(word, others) if reader else None
        if (halves := split_at(rest.pixels, place or len(word) / (len(word) + len(others)))) is None:
            return [], False
        corner = rest.window.x, rest.window.y
        parts += [Part(half.box.moved(*corner), half.window.moved(*corner), half.pixels) for half in halves]
    return parts, reader is not None and _show(parts, words, reader)


def parts_at_read_space(pixels: Pixels, reader: CutReader | None) -> list[Part]:
    place, chance = reader.read(pixels).likeliest_space() if reader else (0.0, 0.0)
    return list(split_at(pixels, place) or ()) if chance >= SURE_SPACE_CHANCE else []


def _show(parts: list[Part], words: list[str], reader: CutReader) -> bool:
    misfits = [reader.read(part.pixels).misfit for part in parts]
    if any(misfit(word) > MOST_MISFIT * (len(word) + 1) for misfit, word in zip(misfits, words, strict=True)):
        return False
    for left, right, first, second in zip(misfits, misfits[1:], words, words[1:], strict=False):
        moved = min(left(first[:-1]) + right(first[-1] + second), left(first + second[0]) + right(second[1:]))
        if left(first) + right(second) - moved > MOST_GAIN_FROM_MOVED_LETTER:
            return False
    return True
