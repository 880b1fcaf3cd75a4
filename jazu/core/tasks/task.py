"""A task is what a volunteer is handed at once, and the queue says which crops go into it.

A crop goes to somebody who has not answered or skipped it, while fewer people hold it than it wants answers. Crops that
are half done come first. The untouched follow by their position: the time of ingest plus a random delay, so that a page
is never read through. That search is SQL, in `store/tasks/queue.py`, because it runs over millions of crops.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum

from jazu.core.consensus.rules import VOLUNTEERS_TO_AGREE, Policy

LONGEST_DELAY_SECONDS = 7 * 24 * 3600  # so that no crop starves
# The crop that would teach the model most is this many times as likely to come next as the least useful.
MOST_FAVOUR = 5
ENOUGH_OF_A_LETTER = 200


class TaskKind(StrEnum):
    TYPE = "type"


@dataclass(frozen=True)
class Item:
    """One crop of a task."""

    crop_id: int
    is_control: bool = False


@dataclass(frozen=True)
class Task:
    """It stays its volunteer's after its lease has ended, so that a late answer still finds its crop."""

    id: int
    kind: TaskKind
    items: tuple[Item, ...]  # those that are still open
    shown_in_message: int | None = None  # the first Telegram message that is known to have shown it

    def item_for(self, crop_id: int) -> Item | None:
        return next((item for item in self.items if item.crop_id == crop_id), None)


@dataclass(frozen=True)
class LeaseTerms:
    lease: timedelta
    most_at_once: int  # volunteers who may hold one crop


def lease_terms(policy: Policy, lease: timedelta) -> LeaseTerms:
    # A second volunteer at the same time would often be wasted where one may be enough.
    return LeaseTerms(lease, 1 if policy is Policy.ASSISTED else VOLUNTEERS_TO_AGREE)


def chosen_item(crop_id: int, control_word_id: int | None) -> Item:
    """A control word only ever takes the place of a real crop, so they stop when real work has run out."""
    return Item(control_word_id or crop_id, is_control=control_word_id is not None)


def delay_share(reading: str, confidence: float, letter_counts: Mapping[str, int]) -> float:
    """Return what to multiply a crop's delay by. `letter_counts` is over the accepted labels."""
    rarest = min((letter_counts.get(letter, 0) for letter in reading if letter.isalpha()), default=ENOUGH_OF_A_LETTER)
    rarity = max(0.0, 1 - rarest / ENOUGH_OF_A_LETTER)
    # A crop in which the model sees no letter is more likely a blot than a lesson.
    usefulness = max(1 - confidence, rarity) if any(map(str.isalpha, reading)) else 0.0
    return 1 / (1 + (MOST_FAVOUR - 1) * usefulness)
