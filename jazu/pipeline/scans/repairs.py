"""Splits and joins the crops that volunteers found to be cut badly. `jazu/core/pages/repairs.py` holds the rules."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sqlalchemy import Connection, Row

from jazu.core.actors import JAZU, Action
from jazu.core.consensus.rules import Status
from jazu.core.pages.boxes import CropOrigin, NewCrop
from jazu.core.pages.repairs import PlacedCrop, Repair, gap_between, live_parts, neighbours_of, repair_for, words_in
from jazu.images import Pixels
from jazu.images.crop_image import CropImage
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.pictures import blanked_page, cut_from_page
from jazu.recognizer.cut_reader import CutReader, cut_reader_for
from jazu.segmentation.crops.splitting import CropPart, split_at
from jazu.segmentation.geometry import Box
from jazu.store.pages import crops, pages
from jazu.store.pages.crops import image_of

GAP_COST = 8.0  # nats, for a gap as wide as the words are tall

SURE_SPACE_CHANCE = 0.7
# A part shows its word if that costs at most so many nats a character more than the part's own reading.
MOST_MISFIT = 2.0
# And if no letter next to the space fits the other part better, by so many nats.
MOST_GAIN_FROM_MOVED_LETTER = 2.0


def repair_crops(campaign: Campaign, most: int) -> int:
    """Return how many were looked at."""
    with campaign.read() as connection:
        due = crops.due_for_repair(connection, most)
    for crop_id, page_id in due:
        reader = cut_reader_for(campaign.chosen_alphabet)
        with campaign.write(JAZU, Action.UPKEEP) as connection:
            page = pages.page(connection, page_id, lock=True)
            on_page = crops.lock_crops_of(connection, page_id)
            if page and crops.claim_repair(connection, crop_id):
                crop = next(crop for crop in on_page if crop.id == crop_id)
                _PageRepairs(connection, page, on_page, reader).repair(crop)
    return len(due)


@dataclass
class _PageRepairs:
    connection: Connection
    page: Row[Any]
    on_page: list[PlacedCrop]
    reader: CutReader | None

    def repair(self, crop: PlacedCrop) -> None:
        match repair_for(crop, self.on_page):
            case Repair.SPLIT:
                self._split(crop, words_in(crop.label or ""))
            case Repair.MEND:
                if not self._split(crop, []):
                    self._join(crop)
            case Repair.CONFIRM_JOIN:
                self._replace([part.id for part in live_parts(crop, self.on_page)], [])
            case Repair.UNDO_JOIN:
                self._replace([crop.id], [])

    def _split(self, crop: PlacedCrop, words: list[str]) -> bool:
        """With no words, only where the model is sure of a space."""
        pixels, box = self._image_of(crop), Box(*crop.box)
        if words:
            parts, is_sure = parts_by_text(pixels, words, self.reader)
        else:
            parts, is_sure = parts_at_read_space(pixels, self.reader), False
        if not parts:
            return False
        margin = -(-max(pixels.shape[1] - box.width, pixels.shape[0] - box.height) // 2)
        left, top = max(0, box.x - margin), max(0, box.y - margin)
        places = (part.box.moved(left, top).within(box) for part in parts)
        new_crops = [
            NewCrop(crop.line_number, place, CropImage.from_pixels(part.pixels), [crop.id], CropOrigin.SPLIT)
            for part, place in zip(parts, places, strict=True)
        ]
        part_ids = self._replace([crop.id], new_crops)
        for part_id, word in zip(part_ids, words, strict=True) if is_sure else ():
            crops.hand_down_label(self.connection, crop.id, part_id, word)
        return True

    def _join(self, fragment: PlacedCrop) -> None:
        """A neighbour that may be a word keeps its crop until volunteers have read the joined one."""
        if not (neighbours := neighbours_of(fragment, self.on_page)):
            return
        neighbour = max(neighbours, key=lambda other: self._fit(fragment, other))
        parts = [fragment, neighbour, *live_parts(neighbour, self.on_page)]
        box = Box.around(Box(*part.box) for part in parts)
        image = CropImage.from_pixels(cut_from_page(self._page_pixels, box))
        joined = NewCrop(fragment.line_number, box, image, [part.id for part in parts], CropOrigin.JOIN)
        self._replace([part.id for part in parts if part.status == Status.REJECTED], [joined])

    def _fit(self, fragment: PlacedCrop, other: PlacedCrop) -> float:
        fit = -GAP_COST * gap_between(fragment.box, other.box)
        if self.reader is None:
            return fit
        both = cut_from_page(self._page_pixels, Box.around([Box(*fragment.box), Box(*other.box)]))
        return fit + self.reader.read(both).score - self.reader.read(self._image_of(other)).score

    def _replace(self, crop_ids: list[int], new_crops: list[NewCrop]) -> list[int]:
        pages.mark_replaced(self.connection, crop_ids)
        return pages.add_crops(self.connection, self.page.id, new_crops, first_in_queue=True)

    def _image_of(self, crop: PlacedCrop) -> Pixels:
        image = image_of(self.connection, crop.id)
        assert image is not None
        return image.pixels()

    @cached_property
    def _page_pixels(self) -> Pixels:
        return blanked_page(pages.page_jpeg(self.connection, self.page.id) or b"", self.page.left_out)


def parts_by_text(pixels: Pixels, words: list[str], reader: CutReader | None) -> tuple[list[CropPart], bool]:
    """Also return whether each part surely shows its word. There are no parts if the ink cannot be divided."""
    whole = Box(0, 0, pixels.shape[1], pixels.shape[0])
    parts = [CropPart(whole, whole, pixels)]
    for number, word in enumerate(words[:-1], start=1):
        rest, others = parts.pop(), " ".join(words[number:])
        place = reader.read(rest.pixels).place_between(word, others) if reader else None
        if (halves := split_at(rest.pixels, place or len(word) / (len(word) + len(others)))) is None:
            return [], False
        corner = rest.window.x, rest.window.y
        parts += [CropPart(half.box.moved(*corner), half.window.moved(*corner), half.pixels) for half in halves]
    return parts, reader is not None and _show(parts, words, reader)


def parts_at_read_space(pixels: Pixels, reader: CutReader | None) -> list[CropPart]:
    place, chance = reader.read(pixels).likeliest_space() if reader else (0.0, 0.0)
    return list(split_at(pixels, place) or ()) if chance >= SURE_SPACE_CHANCE else []


def _show(parts: list[CropPart], words: list[str], reader: CutReader) -> bool:
    misfits = [reader.read(part.pixels).misfit for part in parts]
    if any(misfit(word) > MOST_MISFIT * (len(word) + 1) for misfit, word in zip(misfits, words, strict=True)):
        return False
    for left, right, first, second in zip(misfits, misfits[1:], words, words[1:], strict=False):
        moved = min(left(first[:-1]) + right(first[-1] + second), left(first + second[0]) + right(second[1:]))
        if left(first) + right(second) - moved > MOST_GAIN_FROM_MOVED_LETTER:
            return False
    return True
