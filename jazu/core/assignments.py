"""Who gets which crop? A volunteer holds the crop on show and, in a browser, the one after it.

A crop goes to somebody who has not answered or skipped it, while it has fewer leases than it wants answers. That
search is SQL, in `store/assignments.py`, because it runs over millions of crops.
"""

from dataclasses import dataclass
from datetime import timedelta
from enum import Enum, auto

from jazu.core.rules import VOLUNTEERS_TO_AGREE, Policy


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


class Step(Enum):
    MOVE_UP = auto()  # the upcoming crop becomes the current one
    RENEW = auto()
    LEASE_NEW = auto()
    GIVE_NONE = auto()


def lease_terms(policy: Policy, lease: timedelta) -> LeaseTerms:
    # A second volunteer at the same time would often be wasted where one may be enough.
    return LeaseTerms(lease, 1 if policy is Policy.ASSISTED else VOLUNTEERS_TO_AGREE)


def next_step(held: Held, *, is_next: bool) -> Step:
    """What to do for a volunteer who asks for their current crop or, with `is_next`, for the one after it."""
    if held.current:
        return Step.LEASE_NEW if is_next and not held.upcoming else Step.RENEW
    if held.upcoming:
        return Step.MOVE_UP
    return Step.GIVE_NONE if is_next else Step.LEASE_NEW


def chosen_assignment(crop_id: int, control_word_id: int | None) -> Assignment:
    """A control word only ever takes the place of a real crop, so they stop when real work has run out."""
    return Assignment(control_word_id or crop_id, is_control=control_word_id is not None)
