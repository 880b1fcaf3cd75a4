"""Which untouched crop comes next? The lowest position does.

A position is the time of ingest plus a random delay, so that a page is never read through. A crop that would
teach the model more gets less of a delay. No delay is longer than a week, so no crop starves.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from enum import Enum, auto

from jazu.core.consensus.rules import VOLUNTEERS_TO_AGREE, Policy


class Queue(Enum):
    """Crops that want an answer, in the order in which the queues are served. `priority` orders the untouched."""

    HALF_DONE = auto()
    UNTOUCHED = auto()


@dataclass(frozen=True)
class Assignment:
    crop_id: int
    is_control: bool = False
    shown_in_message: int | None = None


@dataclass(frozen=True)
class Held:
    """One volunteer's assignments, whether their leases have ended or not."""

    current: Assignment | None = None
    upcoming: Assignment | None = None


@dataclass(frozen=True)
class LeaseTerms:
    lease: timedelta
    most_at_once: int  # volunteers who may hold one crop


class TaskStep(Enum):
    MOVE_UP = auto()  # the upcoming crop becomes the current one
    RENEW = auto()
    LEASE_NEW = auto()
    GIVE_NONE = auto()


def lease_terms(policy: Policy, lease: timedelta) -> LeaseTerms:
    # A second volunteer at the same time would often be wasted where one may be enough.
    return LeaseTerms(lease, 1 if policy is Policy.ASSISTED else VOLUNTEERS_TO_AGREE)


def next_step(held: Held, *, is_next: bool) -> TaskStep:
    """What to do for a volunteer who asks for their current crop or, with `is_next`, for the one after it."""
    if held.current:
        return TaskStep.LEASE_NEW if is_next and not held.upcoming else TaskStep.RENEW
    if held.upcoming:
        return TaskStep.MOVE_UP
    return TaskStep.GIVE_NONE if is_next else TaskStep.LEASE_NEW


def chosen_assignment(crop_id: int, control_word_id: int | None) -> Assignment:
    """A control word only ever takes the place of a real crop, so they stop when real work has run out."""
    return Assignment(control_word_id or crop_id, is_control=control_word_id is not None)


LONGEST_DELAY_SECONDS = 7 * 24 * 3600
# The most useful crop is this many times as likely to come next as the least useful.
MOST_FAVOUR = 5
ENOUGH_OF_A_LETTER = 200


def delay_share(reading: str, confidence: float, letter_counts: Mapping[str, int]) -> float:
    """Return what to multiply a crop's delay by. `letter_counts` is over the accepted labels."""
    rarest = min((letter_counts.get(letter, 0) for letter in reading if letter.isalpha()), default=ENOUGH_OF_A_LETTER)
    rarity = max(0.0, 1 - rarest / ENOUGH_OF_A_LETTER)
    # A crop in which the model sees no letter is more likely a blot than a lesson.
    usefulness = max(1 - confidence, rarity) if any(map(str.isalpha, reading)) else 0.0
    return 1 / (1 + (MOST_FAVOUR - 1) * usefulness)
