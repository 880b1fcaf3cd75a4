"""What is done about a crop that volunteers found to be cut badly?

Repairs cannot loop. A crop is looked at once; a piece of a split is never repaired; and only an original crop or a
joined one is split, and only an original one starts a join.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto

from jazu.core.consensus.rules import Rule, Status
from jazu.core.pages.boxes import CropOrigin, Rectangle

WIDEST_JOINED_GAP_HEIGHTS = 1.0
_BY_VOLUNTEERS = (Rule.AGREEMENT, Rule.AGREEMENT_AND_MODEL, Rule.ONE_VOLUNTEER_AND_MODEL, Rule.NO_WORD)


class Repair(StrEnum):
    NONE = auto()
    SPLIT = auto()  # volunteers typed several words
    MEND = auto()  # they called it cut badly
    CONFIRM_JOIN = auto()  # the joined crop is one word, so its parts go
    UNDO_JOIN = auto()  # it only repeats a word that has a crop of its own


@dataclass(frozen=True)
class PlacedCrop:
    id: int
    box: Rectangle
    line_number: int
    status: str
    rule: str
    label: str | None
    origin: str | None
    replaces: Sequence[int] | None
    cut_reported: bool

    @property
    def is_original(self) -> bool:
        return self.origin is None and self.replaces is None

    @property
    def is_fragment(self) -> bool:
        return self.status == Status.REJECTED and self.cut_reported


def repair_for(crop: PlacedCrop, on_page: Sequence[PlacedCrop]) -> Repair:
    """A maintainer's own boxes and labels are left as they are."""
    words = words_in(crop.label or "")
    if crop.origin == CropOrigin.JOIN and crop.label:
        parts = live_parts(crop, on_page)
        if parts and (len(words) > 1 or any(part.label == crop.label for part in parts)):
            return Repair.UNDO_JOIN
        return Repair.SPLIT if len(words) > 1 and crop.rule in _BY_VOLUNTEERS else Repair.CONFIRM_JOIN
    if not crop.is_original or crop.rule not in _BY_VOLUNTEERS:
        return Repair.NONE
    if len(words) > 1:
        return Repair.SPLIT
    is_being_joined = any(crop.id in (other.replaces or ()) for other in on_page if other.status != Status.REJECTED)
    return Repair.MEND if crop.is_fragment and not is_being_joined else Repair.NONE


def live_parts(joined: PlacedCrop, on_page: Sequence[PlacedCrop]) -> list[PlacedCrop]:
    return [crop for crop in on_page if crop.id in (joined.replaces or ())]


def words_in(label: str) -> list[str]:
    """Punctuation stays with its neighbour, and the groups of a number with each other."""
    words: list[str] = []
    for token in label.split():
        is_whole = bool(words) and all(any(map(str.isalnum, text)) for text in (words[-1], token))
        if words and (not is_whole or (words[-1][-1].isdigit() and token[0].isdigit())):
            words[-1] += f" {token}"
        else:
            words.append(token)
    return words


def neighbours_of(fragment: PlacedCrop, on_page: Sequence[PlacedCrop]) -> list[PlacedCrop]:
    """The nearest crop on each side, if it may hold the rest of the word. Other fragments outrank words."""
    taken = {part for crop in on_page if crop.status != Status.REJECTED for part in crop.replaces or ()}
    line = [crop for crop in on_page if crop.line_number == fragment.line_number and crop.id not in taken]
    line = [crop for crop in line if crop.id == fragment.id or fragment.id not in (crop.replaces or ())]
    line.sort(key=lambda crop: 2 * crop.box[0] + crop.box[2])
    place = line.index(fragment) if fragment in line else None
    beside = [] if place is None else [*line[max(0, place - 1) : place], *line[place + 1 : place + 2]]
    near = [
        crop
        for crop in beside
        if gap_between(crop.box, fragment.box) <= WIDEST_JOINED_GAP_HEIGHTS
        and (crop.is_original or crop.origin == CropOrigin.JOIN)
        and crop.rule != Rule.MAINTAINER
    ]
    return [crop for crop in near if crop.is_fragment] or near


def gap_between(first: Rectangle, second: Rectangle) -> float:
    """In heights of the taller."""
    return (max(first[0], second[0]) - min(first[0] + first[2], second[0] + second[2])) / max(first[3], second[3], 1)
