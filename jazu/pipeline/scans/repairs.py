"""Splits and joins the crops that volunteers found to be cut badly. `jazu/core/repairs.py` holds the rules."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sqlalchemy import Connection, Row

from jazu.core.new_page import NewCrop, Origin
from jazu.core.repairs import PlacedCrop, Repair, gap_between, live_parts, neighbours_of, repair_for, words_in
from jazu.core.rules import Status
from jazu.images import Pixels
from jazu.images.crop_image import CropImage
from jazu.pipeline.campaign import Campaign
from jazu.pipeline.pictures import blanked_page, cut_from_page
from jazu.pipeline.scans.word_parts import parts_at_read_space, parts_by_text
from jazu.recognizer.cut_reader import CutReader, cut_reader_for
from jazu.segmentation.geometry import Box
from jazu.store import pages, repairs
from jazu.store.queries import boxes
from jazu.store.queries.crops import image_of

GAP_COST = 8.0  # nats, for a gap as wide as the words are tall


def repair_crops(campaign: Campaign, most: int) -> int:
    """Return how many were looked at."""
    with campaign.engine.connect() as connection:
        due = repairs.due(connection, most)
    for crop_id, page_id in due:
        reader = cut_reader_for(campaign.chosen_alphabet)
        with campaign.engine.begin() as connection:
            page = boxes.page(connection, page_id, lock=True)
            on_page = repairs.lock_crops_of(connection, page_id)
            if page and repairs.claim(connection, crop_id):
                crop = next(crop for crop in on_page if crop.id == crop_id)
                _Workbench(connection, page, on_page, reader).repair(crop)
    return len(due)


@dataclass
class _Workbench:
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
            NewCrop(crop.line_number, place, CropImage.from_pixels(part.pixels), [crop.id], Origin.SPLIT)
            for part, place in zip(parts, places, strict=True)
        ]
        part_ids = self._replace([crop.id], new_crops)
        for part_id, word in zip(part_ids, words, strict=True) if is_sure else ():
            repairs.hand_down_label(self.connection, crop.id, part_id, word)
        return True

    def _join(self, fragment: PlacedCrop) -> None:
        """A neighbour that may be a word keeps its crop until volunteers have read the joined one."""
        if not (neighbours := neighbours_of(fragment, self.on_page)):
            return
        neighbour = max(neighbours, key=lambda other: self._fit(fragment, other))
        parts = [fragment, neighbour, *live_parts(neighbour, self.on_page)]
        box = Box.around(Box(*part.box) for part in parts)
        image = CropImage.from_pixels(cut_from_page(self._page_pixels, box))
        joined = NewCrop(fragment.line_number, box, image, [part.id for part in parts], Origin.JOIN)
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
        return blanked_page(boxes.page_jpeg(self.connection, self.page.id) or b"", self.page.left_out)
